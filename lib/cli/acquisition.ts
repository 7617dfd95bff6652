import { gatherAcquisition } from "../projects/acquisition/details";
import { EXIT, print, printJson, tell } from "./output";

type Options = { json?: boolean; csv?: boolean; target?: string; filterId: string[] };

export async function acquisition(id: string, { json, csv, target, filterId }: Options): Promise<number> {
  const details = await gatherAcquisition(id, { target, filterIds: filterId });
  if (json) printJson(details);
  else print((csv ? details.astrobin_csv : details.text).trimEnd());
  if (csv && !json) for (const note of details.notes) tell(note);
  return EXIT.success;
}
