// A project that was shared without its raw frames keeps a list of them, so that its steps keep their keys.
import { readFileSync } from "node:fs";
import { z } from "zod";
import { diskPath } from "../paths";

export const ABSENT_LIST = "raw/absent.json";
export const ABSENT_FORMAT_VERSION = 1;

const listSchema = z.object({
  /** Each is a path in the project, a size and a modification time in ms, in the order of `listInputFiles`. */
  files: z.array(z.tuple([z.string(), z.number(), z.number()])),
});
export type AbsentFrame = z.infer<typeof listSchema>["files"][number];

/** The listed frames at or under `path`, named from there. Without a readable list, frames are simply missing. */
export function absentFrames(dir: string, path: string): AbsentFrame[] {
  try {
    const { files } = listSchema.parse(JSON.parse(readFileSync(diskPath(dir, ABSENT_LIST), "utf8")));
    return files
      .filter(([name]) => `${name}/`.startsWith(`${path}/`))
      .map(([name, bytes, modifiedMs]) => [name.slice(path.length), bytes, modifiedMs]);
  } catch {
    return [];
  }
}
