// A step writes under temporary names, so that a failure or a kill leaves the earlier results whole.

import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import { NoxaraError } from "../errors";
import { diskPath } from "../paths";
import { renameWhenFree } from "../windows";
import { markUnflushed, mayBeTorn } from "./durability";
import type { Step } from "./schema";
import { detailsPath, PROCESSED, resolveInProject } from "./step-paths";
import { isIntact, writeManifest } from "./truth/manifest";

const TEMPORARY = ".tmp-";
export const TEMPORARY_PREFIX = /\.tmp-\d+-/g;
/** In a step's details folder: the key of the outputs on disk. */
const KEY_FILE = "key";

export type Staging = {
  /** By output name. */
  outputs: Record<string, string>;
  previous: Record<string, string>;
  detailsFolder: string;
  publish(key: string): void;
  discard(): void;
};

function remove(path: string): void {
  rmSync(path, { recursive: true, force: true });
}

function sibling(path: string, tag: string): string {
  return diskPath(dirname(path), `${TEMPORARY}${tag}-${basename(path)}`);
}

/** Removes what a killed run left behind. */
export function sweepLeftovers(folder: string): void {
  if (!existsSync(folder)) return;
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.name.startsWith(TEMPORARY)) remove(diskPath(folder, entry.name));
    else if (entry.isDirectory()) sweepLeftovers(diskPath(folder, entry.name));
  }
}

export function hasOutputs(dir: string, step: Step, key: string): boolean {
  const keyFile = diskPath(dir, detailsPath(step.id), KEY_FILE);
  const isComplete = existsSync(keyFile) && step.outputs.every(({ path }) => existsSync(resolveInProject(dir, path)));
  return isComplete && isIntact(dir, step) && !mayBeTorn(dirname(keyFile)) && readFileSync(keyFile, "utf8") === key;
}

/** For a step that comes back into the workflow: no other may have written to its paths while it was away. */
export function stillHasOutputs(dir: string, step: Step): boolean {
  if (step.key === undefined || !hasOutputs(dir, step, step.key)) return false;
  const writtenAt = (path: string): number => statSync(diskPath(dir, path)).mtimeMs;
  return step.outputs.every(({ path }) => writtenAt(path) <= writtenAt(`${detailsPath(step.id)}/${KEY_FILE}`));
}

export function stageOutputs(dir: string, step: Step): Staging {
  const details = { name: "details", path: detailsPath(step.id), type: "folder" };
  const places = [...step.outputs, details].map(({ name, path, type }) => {
    const real = resolveInProject(dir, path, PROCESSED);
    const temporary = sibling(real, String(process.pid));
    mkdirSync(type === "folder" ? temporary : dirname(real), { recursive: true });
    return { name, path, real, temporary };
  });
  const { real: realDetails, temporary: detailsFolder } = places[places.length - 1];
  return {
    outputs: Object.fromEntries(places.slice(0, -1).map(({ name, temporary }) => [name, temporary])),
    previous: Object.fromEntries(places.slice(0, -1).map(({ name, real }) => [name, real])),
    detailsFolder,
    publish(key): void {
      const missing = places.find(({ temporary }) => !existsSync(temporary));
      if (missing) throw new NoxaraError("failed", `${step.name} ended without writing ${missing.path}.`);
      markUnflushed(detailsFolder);
      writeManifest(
        step,
        places.map(({ temporary }) => temporary),
      );
      writeFileSync(diskPath(detailsFolder, KEY_FILE), key);
      // The old key goes first and the new one comes last, so a half-replaced set is never taken for whole.
      remove(diskPath(realDetails, KEY_FILE));
      for (const { real, temporary } of places) {
        if (existsSync(real)) renameWhenFree(real, sibling(real, "old"));
        renameWhenFree(temporary, real);
        remove(sibling(real, "old"));
      }
    },
    discard(): void {
      try {
        for (const { temporary } of places) remove(temporary);
      } catch {
        // A worker may still be writing there. The next run sweeps it up.
      }
    },
  };
}
