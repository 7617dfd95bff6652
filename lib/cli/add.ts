import { addFrames } from "../projects/add-frames";
import { EXIT, print, printJson, tell } from "./output";
import { localSource } from "./source";

export async function add(id: string, folder: string, options: { json?: boolean }): Promise<number> {
  const result = await addFrames(id, await localSource(folder));
  for (const { reason } of result.skipped) tell(`skipped: ${reason}`);
  for (const warning of result.warnings) tell(`warning: ${warning}`);
  if (options.json) printJson(result);
  else print(result.message);
  return EXIT.success;
}
