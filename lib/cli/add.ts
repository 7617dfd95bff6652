import { readFields } from "../frames/header-fields";
import { parseValue } from "../parse";
import { addFrames } from "../projects/add-frames";
import { stackSchema } from "../projects/schema";
import { EXIT, print, printJson, tell } from "./output";
import { localSource } from "./source";

export async function add(
  id: string,
  folder: string,
  options: { json?: boolean; target?: string; filter?: string },
): Promise<number> {
  const { target, filter } = options;
  // A filter is spelt as a header's would be, so that "none" is no filter and "H-alpha" is Ha.
  const stack = {
    target,
    filter: filter === undefined ? filter : readFields([{ keyword: "FILTER", value: filter }]).text("filter"),
  };
  const result = await addFrames(id, await localSource(folder), {
    stack: parseValue(stackSchema, stack, "The options"),
  });
  for (const { reason } of result.skipped) tell(`skipped: ${reason}`);
  for (const warning of result.warnings) tell(`warning: ${warning}`);
  if (options.json) printJson(result);
  else print(result.message);
  if (result.addition) tell(`To take them out again: noxara remove ${id} ${result.addition}`);
  return EXIT.success;
}
