// The single frames behind a frames.json, whether it lists videos or stills.
import { basename } from "node:path";
import type { LeftOut } from "../../decision";
import type { FrameSet, LazyFrame } from "../frame-set";
import { everyFrameOf, keepReadable, openFrames, type PixelSource } from "../pixel-source";

/** `file` is its place in the set. */
export type Clip = { file: number; frame: LazyFrame; sources: PixelSource[] };

const FRAMES_PER_UNIT = 32;
/** Large frames go in smaller units, so that every thread gets some. */
const PIXELS_PER_UNIT = 20e6;

function shapeOf({ width, height, planes, bayer, row_order }: LazyFrame): string {
  return `${width}×${height}, ${bayer ?? (planes > 1 ? "colour" : "mono")}, ${row_order.toLowerCase()}`;
}

/** Those that differ in shape from the first are left out. */
export async function openClips(set: FrameSet): Promise<{ clips: Clip[]; leftOut: LeftOut[] }> {
  const opened = await openFrames(set.frames);
  const places = new Map(set.frames.map((frame, file) => [frame, file]));
  const { readable, leftOut } = await keepReadable(
    opened.readable,
    ({ frame }) => frame.source,
    async (open): Promise<Clip> => ({
      file: places.get(open.frame) ?? 0,
      frame: open.frame,
      sources: await everyFrameOf(open),
    }),
  );
  const clips = readable.filter(({ frame }) => {
    const [own, wanted] = [frame, readable[0].frame].map(shapeOf);
    const reason = `${basename(frame.source)} is ${own}, and the others are ${wanted}, so it was left out.`;
    if (own !== wanted) leftOut.push({ path: frame.source, reason });
    return own === wanted;
  });
  return { clips, leftOut: [...opened.leftOut, ...leftOut] };
}

/** The split depends only on the frames, so sums come out the same on any number of threads. */
export function inUnits<Item>(items: Item[], pixelsEach: number): Item[][] {
  const size = Math.max(2, Math.min(FRAMES_PER_UNIT, Math.floor(PIXELS_PER_UNIT / pixelsEach)));
  return Array.from({ length: Math.ceil(items.length / size) }, (_, unit) =>
    items.slice(unit * size, (unit + 1) * size),
  );
}
