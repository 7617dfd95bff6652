// Finds copies of one exposure, which would count twice in a stack and hide its outliers from rejection.
import { createHash } from "node:crypto";
import { open } from "node:fs/promises";
import { basename } from "node:path";
import { eachAtOnce } from "../at-once";
import type { PixelLayout } from "../formats/image";
import type { Description } from "./frame-info";
import { groupBy } from "./grouping";
import { stemOf } from "./path-type";
import { readBands } from "./pixel-rows";

const SAMPLED_PIXELS = 512;
const SAMPLED_BYTES = 16_384;
/** A black or saturated row is the same in frames that are not. */
const FEWEST_DISTINCT_VALUES = 4;

function digestOf(values: Uint8Array | Int32Array): string | null {
  return new Set(values).size < FEWEST_DISTINCT_VALUES ? null : createHash("sha1").update(values).digest("base64");
}

/** The middle row's noise, in counts, so that it is the same as integers and as floats. */
async function pixelPrint(layout: PixelLayout, { info, fullScale }: Description): Promise<string | null> {
  const middle = layout.height >> 1;
  const row = info.row_order === "BOTTOM-UP" ? layout.height - 1 - middle : middle;
  const values = await readBands(layout, [row], 1, Math.min(SAMPLED_PIXELS, layout.width));
  const scale = fullScale === null && values.every((value) => !(value > 1)) ? 65535 : 1;
  return digestOf(new Int32Array(values.map((value) => Math.round(value * scale))));
}

async function bytePrint(path: string): Promise<string | null> {
  const file = await open(path, "r");
  try {
    const { size } = await file.stat();
    const { buffer } = await file.read(new Uint8Array(SAMPLED_BYTES), 0, SAMPLED_BYTES, size >> 1);
    const digest = digestOf(buffer);
    return digest && `${size} ${digest}`;
  } finally {
    await file.close();
  }
}

function printOf(frame: Description): Promise<string | null> {
  return (frame.layout ? pixelPrint(frame.layout, frame) : bytePrint(frame.info.path)).catch(() => null);
}

/** Compressed pixels are not decoded for this. There, one name and one start time mean one exposure. */
function isConversion(a: Description, b: Description): boolean {
  const [first, second] = [a, b].map(({ info }) => basename(info.path));
  return !(a.layout && b.layout) && a.info.date !== null && first !== second && stemOf(first) === stemOf(second);
}

/** The one to keep comes first: the quickest to read, and then the one not named as a copy. */
export function originalsFirst(frames: Description[]): Description[] {
  const isCopy = ({ info }: Description): number => Number(/copy|backup|\(\d+\)\.|[\\/]process[\\/]/i.test(info.path));
  return frames.toSorted((a, b) => Number(!a.layout) - Number(!b.layout) || isCopy(a) - isCopy(b));
}

/** What the copies of one exposure have in common, whatever type each is taken for. */
function exposureOf({ info: { width, height, planes, exposure, date, video_frames } }: Description): unknown {
  return [width, height, planes, video_frames, exposure, date?.slice(0, 19)];
}

async function printsOf(frames: Description[]): Promise<Map<Description, string | null>> {
  const prints = new Map<Description, string | null>();
  await eachAtOnce(frames, async (frame) => void prints.set(frame, await printOf(frame)));
  return prints;
}

/** By path, the project's frame that each of `frames` is a copy of. Its type may have been corrected since. */
export async function findKnown(known: Description[], frames: Description[]): Promise<Map<string, Description>> {
  const isKnown = new Set(known);
  const suspects = groupBy([...known, ...frames], exposureOf).filter(
    (set) => isKnown.has(set[0]) && !isKnown.has(set[set.length - 1]),
  );
  const prints = await printsOf(suspects.flat());
  const originals = new Map<string, Description>();
  for (const set of suspects) {
    const held = set.filter((frame) => isKnown.has(frame));
    for (const frame of set.slice(held.length)) {
      const { path, type, filter } = frame.info;
      const print = prints.get(frame);
      const original = held
        .filter(({ info }) => !(type === "FLAT" && info.type === "FLAT" && info.filter !== filter))
        .find(
          (each) => (print && prints.get(each) === print) || (each.info.type === type && isConversion(each, frame)),
        );
      if (original) originals.set(path, original);
    }
  }
  return originals;
}

/** Each later copy's path, with the first's. Only frames whose headers agree are read, and only one row of each. */
export async function findCopies(frames: Description[]): Promise<Map<string, string>> {
  const suspects = groupBy(frames, (frame) => {
    const { type, filter } = frame.info;
    // One set of flats may have been copied into each filter's folder.
    return [exposureOf(frame), type, type === "FLAT" && filter];
  }).filter((set) => set.length > 1);
  const prints = await printsOf(suspects.flat());
  const copies = new Map<string, string>();
  for (const set of suspects) {
    for (const [first, ...others] of groupBy(set, (frame) => prints.get(frame) ?? frame.info.path)) {
      for (const { info } of others) copies.set(info.path, first.info.path);
    }
    for (const [first, ...others] of groupBy(set, ({ info }) => stemOf(basename(info.path)))) {
      for (const other of others) if (isConversion(first, other)) copies.set(other.info.path, first.info.path);
    }
  }
  return copies;
}
