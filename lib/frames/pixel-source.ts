import { basename } from "node:path";
import type { LeftOut } from "../decision";
import { isNoxaraError, NoxaraError } from "../errors";
import type { ImageHeader, PixelLayout } from "../formats/image";
import { openEveryFrame, openPixels, readHeader } from "../formats/reader";
import { readRegion } from "../formats/region";
import type { BayerPattern } from "../imaging/bayer";
import type { DemosaicMethod } from "../imaging/demosaic";
import { quantile } from "../imaging/statistics";
import type { FrameInfo } from "./frame";
import type { LazyFrame } from "./frame-set";
import { isLucky } from "./grouping";
import { readSensorArea, trimLayout } from "./sensor-area";

/** All that a worker needs to make any region of a calibrated frame. Layouts decode to full scale 1. */
export type PixelSource = {
  layout: PixelLayout;
  bayer: BayerPattern | null;
  demosaic?: DemosaicMethod;
  /** A master dark or bias, to subtract. */
  dark?: PixelLayout;
  flat?: PixelLayout;
  /** The path of a defect list. */
  defects?: string;
};

export type OpenFrame = { frame: LazyFrame; source: PixelSource };

const SIXTEEN_BITS = 65535;
/** Data on a scale of 0 to 1 can pass 1 after flat division, but not by this much. */
const HIGHEST_UNIT_VALUE = 4;
const SCALE_SAMPLE_ROWS = 32;
const SMALLEST_SIDE_PX = 16;

/** Floats come as 0 to 1 or as camera counts, and 32-bit integers often hold 16-bit counts. The pixels tell. */
async function findFullScale(path: string, { fullScale }: ImageHeader): Promise<number> {
  // A camera's white level can differ from raw to raw, but its black level cancels only on one scale.
  if (fullScale !== null && fullScale <= SIXTEEN_BITS) return 2 ** Math.ceil(Math.log2(fullScale + 1)) - 1;
  const layout = await openPixels(path);
  const height = Math.min(SCALE_SAMPLE_ROWS, layout.height);
  const rows = readRegion(layout, 0, { x: 0, y: (layout.height - height) >> 1, width: layout.width, height });
  const high = quantile(rows, 0.9995, 20_000);
  if (fullScale === null) return high > HIGHEST_UNIT_VALUE ? SIXTEEN_BITS : 1;
  return high > HIGHEST_UNIT_VALUE * SIXTEEN_BITS ? fullScale : SIXTEEN_BITS;
}

/** A frame with nothing applied to it yet. */
export async function lazyFrameOf(info: FrameInfo): Promise<LazyFrame> {
  const { path, width, height, planes, row_order, bayer, exposure, filter, date } = info;
  if (Math.min(width, height) < SMALLEST_SIDE_PX) {
    throw new NoxaraError("bad_file", `${basename(path)} is only ${width}×${height}, too small to be a frame.`);
  }
  const header = await readHeader(path);
  const scale = await findFullScale(path, header);
  const area = await readSensorArea(header, scale, () => openPixels(path));
  return {
    source: path,
    width: area.trim?.width ?? width,
    height: area.trim?.height ?? height,
    ...area,
    planes,
    row_order,
    ...(header.videoFrames && { video_frames: header.videoFrames }),
    full_scale: scale,
    bayer,
    exposure,
    filter,
    date,
    ...(isLucky(info) && info.object !== null && { object: info.object }),
    masters: {},
  };
}

/** Maps the items, and lists those whose file is at fault instead of failing. */
export async function keepReadable<Item, Result>(
  items: Item[],
  pathOf: (item: Item) => string,
  open: (item: Item) => Promise<Result>,
): Promise<{ readable: Result[]; leftOut: LeftOut[] }> {
  const readable: Result[] = [];
  const leftOut: LeftOut[] = [];
  const batchSize = 16;
  for (let first = 0; first < items.length; first += batchSize) {
    const batch = items.slice(first, first + batchSize);
    for (const [index, outcome] of (await Promise.allSettled(batch.map(open))).entries()) {
      if (outcome.status === "fulfilled") readable.push(outcome.value);
      else if (isNoxaraError(outcome.reason))
        leftOut.push({ path: pathOf(batch[index]), reason: outcome.reason.message });
      else throw outcome.reason;
    }
  }
  return { readable, leftOut };
}

/** Finds each frame's pixels. A frame that cannot be read is listed; a master that cannot is an error. */
export async function openFrames(frames: LazyFrame[]): Promise<{ readable: OpenFrame[]; leftOut: LeftOut[] }> {
  const masters = new Map<string | undefined, PixelLayout>();
  for (const { dark, bias, flat } of frames.map((frame) => frame.masters)) {
    for (const path of [dark, bias, flat]) if (path && !masters.has(path)) masters.set(path, await openPixels(path));
  }
  async function open(frame: LazyFrame): Promise<OpenFrame> {
    const whole = await openPixels(frame.source);
    const { trim } = frame;
    const fits = trim && trim.x + trim.width <= whole.width && trim.y + trim.height <= whole.height;
    const stored = fits ? trimLayout(whole, trim) : whole;
    if (stored.width !== frame.width || stored.height !== frame.height || stored.planes !== frame.planes) {
      throw new NoxaraError("bad_file", `${basename(frame.source)} has changed size since it was calibrated.`);
    }
    const { dark, bias, flat } = frame.masters;
    const misfit = [dark, bias, flat]
      .map((path) => masters.get(path))
      .find((master) => master && (master.width !== stored.width || master.height !== stored.height));
    if (misfit) {
      const sizes = `${stored.width}×${stored.height} without its overscan, and ${basename(misfit.path)} is ${misfit.width}×${misfit.height}`;
      throw new NoxaraError(
        "bad_file",
        `${basename(frame.source)} is ${sizes}. Use calibration frames with the same DATASEC.`,
      );
    }
    const level = (frame.pedestal ?? 0) + (dark || bias ? 0 : (frame.black_level ?? 0));
    const layout = { ...stored, scale: stored.scale / frame.full_scale, zero: stored.zero / frame.full_scale - level };
    const { bayer, demosaic, defects } = frame;
    return {
      frame,
      source: { layout, bayer, demosaic, dark: masters.get(dark ?? bias), flat: masters.get(flat), defects },
    };
  }
  return keepReadable(frames, (frame) => frame.source, open);
}

/** A source for each frame of a video, calibrated like its first. A still has one. */
export async function everyFrameOf({ frame, source }: OpenFrame): Promise<PixelSource[]> {
  if (frame.video_frames === undefined) return [source];
  const layouts = await openEveryFrame(frame.source);
  if (layouts.length !== frame.video_frames) {
    throw new NoxaraError("bad_file", `${basename(frame.source)} has changed length since it was calibrated.`);
  }
  const start = source.layout.offset - layouts[0].offset;
  return layouts.map(({ offset }) => ({ ...source, layout: { ...source.layout, offset: start + offset } }));
}
