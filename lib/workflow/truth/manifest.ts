// Beside a step's key lies a list of what it wrote, so that a result which was cut short or moved is made again.
import { closeSync, existsSync, fstatSync, openSync, readFileSync, readSync, statSync, writeFileSync } from "node:fs";
import { z } from "zod";
import { BLOCK_BYTES } from "../../formats/fits-card";
import { diskPath } from "../../paths";
import { listInputFiles } from "../keys";
import type { Step } from "../schema";
import { detailsFolders, detailsPath, tidyPath } from "../step-paths";

const MANIFEST_FILE = "outputs.json";
/** A cache may be cleared, and the others are written after the list. */
const UNLISTED = /\/(reuse\.cache|key|outputs\.json)$/;

/** `files` has one list for each output and then one for the details: names within them, and sizes in bytes. */
const manifestSchema = z.object({
  paths: z.array(z.string()),
  files: z.array(z.array(z.tuple([z.string(), z.number()]))),
});
type Manifest = z.infer<typeof manifestSchema>;

function pathsOf({ outputs }: Step): string[] {
  return outputs.map(({ path }) => tidyPath(path));
}

/** Null for a damaged one. The first release wrote none. */
function readManifest(folder: string): Manifest | null | undefined {
  const file = diskPath(folder, MANIFEST_FILE);
  try {
    return existsSync(file) ? manifestSchema.parse(JSON.parse(readFileSync(file, "utf8"))) : undefined;
  } catch {
    return null;
  }
}

/** `places` are where the outputs and then the details lie at present. */
export function writeManifest(step: Step, places: string[]): void {
  const files = places.map((place) =>
    listInputFiles(place).flatMap(([name, bytes]): [string, number][] => (UNLISTED.test(name) ? [] : [[name, bytes]])),
  );
  writeFileSync(diskPath(places[places.length - 1], MANIFEST_FILE), JSON.stringify({ paths: pathsOf(step), files }));
}

/** Whether the step's last result was written to other paths than those that it has now. */
export function liesElsewhere(dir: string, step: Step): boolean {
  const manifest = readManifest(diskPath(dir, detailsPath(step.id)));
  return Boolean(manifest) && String(manifest?.paths) !== String(pathsOf(step));
}

/** What any step has written, whether or not it is still in the workflow. */
export function pathsEverWritten(dir: string): string[] {
  return detailsFolders(dir).flatMap((folder) => readManifest(folder)?.paths ?? []);
}

function readAt(path: string, start: number, length: number): string {
  const file = openSync(path, "r");
  try {
    const bytes = Buffer.alloc(length);
    const read = readSync(file, bytes, 0, length, start < 0 ? Math.max(0, fstatSync(file).size + start) : start);
    return bytes.toString("latin1", 0, read);
  } finally {
    closeSync(file);
  }
}

/** With no list to go by, the file itself must tell whether it ends where it should. */
function endsWhole(path: string, bytes: number): boolean {
  if (/\.jpe?g$/i.test(path)) return readAt(path, -2, 2) === "\xff\xd9";
  if (/\.png$/i.test(path)) return readAt(path, -8, 4) === "IEND";
  if (/\.json$/i.test(path))
    return /[}\]]\s*$/.test(readAt(path, -4, 4)) && Boolean(JSON.parse(readFileSync(path, "utf8")));
  if (!/\.(fits?|fts)$/i.test(path)) return bytes > 0;
  const sizes = [...readAt(path, 0, BLOCK_BYTES).matchAll(/(?:BITPIX {2}|NAXIS\d {2})= +-?(\d+)/g)].map((match) =>
    Number(match[1]),
  );
  return bytes % BLOCK_BYTES === 0 && bytes >= BLOCK_BYTES + sizes.reduce((product, size) => product * size, 1 / 8);
}

/** Whether every file that the step wrote is there, at its full length. */
export function isIntact(dir: string, step: Step): boolean {
  const places = [...pathsOf(step), detailsPath(step.id)].map((path) => diskPath(dir, path));
  const manifest = readManifest(places[places.length - 1]);
  if (manifest === null || liesElsewhere(dir, step)) return false;
  try {
    return places.every((place, index) =>
      manifest
        ? manifest.files[index].every(([name, bytes]) => statSync(diskPath(place + name)).size === bytes)
        : listInputFiles(place).every(
            ([name, bytes]) => UNLISTED.test(name) || endsWhole(diskPath(place + name), bytes),
          ),
    );
  } catch {
    return false;
  }
}
