import { createWriteStream, rmSync } from "node:fs";
import { rename, rm, stat } from "node:fs/promises";
import { dirname, extname } from "node:path";
import { pipeline } from "node:stream/promises";
import { formatBytes } from "../client/format-bytes";
import { fileError, systemCodeOf } from "../file-error";
import { diskPath } from "../paths";
import { streamArchive } from "../projects/archive-export";
import { planArchive } from "../projects/archive-plan";
import { EXIT, print, printJson, tell, UsageError } from "./output";

export async function exportProject(
  id: string,
  out: string,
  options: { json?: boolean; raw: boolean },
): Promise<number> {
  // A slip of the hand must not replace a frame.
  if (extname(out).toLowerCase() !== ".zip") {
    throw new UsageError(`<out>: expected a file name that ends in .zip, but got ${JSON.stringify(out)}.`);
  }
  const { raw } = options;
  const plan = await planArchive(id, { raw });
  const path = diskPath(out);
  const partial = `${path}.${process.pid}.part`;
  process.once("SIGINT", () => {
    rmSync(partial, { force: true });
    process.exit(EXIT.failure);
  });
  try {
    const file = createWriteStream(partial, { flags: "wx", flush: true });
    await pipeline(streamArchive(plan), file);
    await rename(partial, path);
  } catch (error) {
    await rm(partial, { force: true }).catch(() => {});
    throw fileError(error, systemCodeOf(error) === "ENOENT" ? dirname(path) : path);
  }
  const { size } = await stat(path);
  for (const name of plan.leftOut) tell(`left out: ${name} is a link, or no part of a project.`);
  if (options.json) printJson({ project_id: id, archive: path, bytes: size, raw, left_out: plan.leftOut });
  else print(`${path} (${formatBytes(size)})`);
  return EXIT.success;
}
