import { relative, sep } from "node:path";
import { NoxaraError } from "../errors";
import type { Analysis, FrameInfo } from "../frames/frame";
import type { FrameTypes } from "./schema";

/** How a frame is named in `frame_types`: from the chosen folder down, with forward slashes. */
export function pathInFolder(folder: string, path: string): string {
  return relative(folder, path).split(sep).join("/");
}

/** The analysis with the types that the user gave. */
export function retypeFrames(analysis: Analysis, types: FrameTypes = {}): Analysis {
  const waiting = new Map(Object.entries(types));
  const files = analysis.files.map((file): FrameInfo => {
    const path = pathInFolder(analysis.folder, file.path);
    const type = waiting.get(path);
    waiting.delete(path);
    return type ? { ...file, type, type_source: "user" } : file;
  });
  const [unknown] = waiting.keys();
  if (unknown === undefined) return { ...analysis, files };
  throw new NoxaraError(
    "invalid",
    `frame_types: ${analysis.folder} holds no readable frame ${JSON.stringify(unknown)}.`,
  );
}
