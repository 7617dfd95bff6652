import { type Executor, runEach } from "../compute/task";
import type { LeftOut } from "../decision";
import type { Size } from "../formats/image";
import { bandsOf } from "../imaging/rect";
import type { SkyGrid } from "../imaging/sky-grid";
import type { Star } from "../imaging/star-shape";
import { median, rounded, sum } from "../imaging/statistics";
import type { FrameMeasurements } from "./frame-set";
import { type BandMeasurement, type MeasureInput, measureTask } from "./measure-task";
import type { OpenFrame } from "./pixel-source";

export type Survey = { stars: Star[]; skies: SkyGrid[]; measurements: FrameMeasurements; binning: number };
export type MeasuredFrame = OpenFrame & Survey;

/** More stars than this no longer improve a fit. */
const STARS_MEASURED = 400;
const FRAMES_PER_UNIT = 10;
const BAND_PIXELS = 1.6e6;
const CELLS_ON_LONG_SIDE = 24;
/** With fewer clear stars than this, or stars wider than so many blocks, the search is repeated on larger blocks. */
const FEW_STARS = 12;
const WIDE_STAR_BLOCKS = 3.5;
const BINNINGS = [2, 4, 8];
const WELL_MEASURED_SIGNIFICANCE = 15;

function cellSizeOf({ width, height }: Size): number {
  return Math.min(
    Math.max(16, 2 * Math.round(Math.max(width, height) / CELLS_ON_LONG_SIDE / 2)),
    Math.min(width, height) & ~1,
  );
}

/** The stars whose size and flux can be trusted: neither the brightest, which may be saturated, nor the faint. */
export function wellMeasured<Item>(brightestFirst: Item[], significanceOf: (item: Item) => number): Item[] {
  const clear = brightestFirst.filter((item) => significanceOf(item) >= WELL_MEASURED_SIGNIFICANCE).length;
  const count = Math.max(clear, Math.min(brightestFirst.length, 8));
  return brightestFirst.slice(Math.floor(0.12 * count), count);
}

function joinBands(bands: BandMeasurement[], size: Size, binning: number): Survey {
  const stars = bands.flatMap((band) => band.stars).sort((a, b) => b.flux - a.flux);
  const trusted = wellMeasured(stars, (star) => star.significance);
  const typical = (pick: (star: Star) => number): number | null =>
    stars.length ? rounded(median(trusted.map(pick))) : null;
  const cellPx = cellSizeOf(size);
  const [columns, rows] = [size.width, size.height].map((side) => Math.floor(side / cellPx));
  const skies = bands[0].sky.map((_, channel) => ({
    cellPx,
    columns,
    rows,
    levels: bands.flatMap((band) => band.sky[channel]),
  }));
  const measurements = {
    star_count: sum(bands.map((band) => band.count)),
    fwhm_px: typical((star) => star.fwhmPx),
    roundness: typical((star) => star.roundness),
    background: skies.map(({ levels }) => rounded(median(levels) || 0, 6)),
    noise: skies.map((_, channel) => rounded(median(bands.map((band) => band.noise[channel])) || 0, 4)),
  };
  return { stars: stars.slice(0, STARS_MEASURED), skies, measurements, binning };
}

type Unit = MeasureInput & { frames: OpenFrame[]; bandIndex: number };

function* unitsFor(frames: OpenFrame[], thresholdSigma: number, binning: number): Generator<Unit> {
  const keyOf = ({ frame }: OpenFrame): string => JSON.stringify([frame.width, frame.height, frame.masters]);
  const keys = frames.map(keyOf);
  for (const key of new Set(keys)) {
    const alike = frames.filter((_, index) => keys[index] === key);
    const size = alike[0].frame;
    const cellPx = cellSizeOf(size);
    const bandCount = Math.ceil((size.width * size.height) / BAND_PIXELS);
    const bands = bandsOf(size, cellPx * Math.ceil(size.height / bandCount / cellPx));
    const perUnit = Math.min(FRAMES_PER_UNIT, Math.ceil((alike.length * bands.length) / 8));
    for (let first = 0; first < alike.length; first += perUnit) {
      const batch = alike.slice(first, first + perUnit);
      for (const [bandIndex, band] of bands.entries()) {
        const detection = { thresholdSigma, binning, limit: Math.ceil((STARS_MEASURED * band.height) / size.height) };
        yield { sources: batch.map(({ source }) => source), band, cellPx, detection, frames: batch, bandIndex };
      }
    }
  }
}

async function survey(
  frames: OpenFrame[],
  thresholdSigma: number,
  binning: number,
  executor: Executor,
  onProgress: (fraction: number) => void,
): Promise<Map<OpenFrame, Survey | { failure: string }>> {
  const units = new Map<MeasureInput, Pick<Unit, "frames" | "bandIndex">>();
  for (const { frames: batch, bandIndex, ...input } of unitsFor(frames, thresholdSigma, binning)) {
    units.set(input, { frames: batch, bandIndex });
  }
  const progress = new Map(frames.map((frame) => [frame, { bands: [] as BandMeasurement[], rows: 0 }]));
  const results = new Map<OpenFrame, Survey | { failure: string }>();
  let done = 0;
  await runEach(executor, measureTask, units.keys(), (outputs, input) => {
    const unit = units.get(input);
    unit?.frames.forEach((frame, index) => {
      const output = outputs[index];
      const state = progress.get(frame);
      if (!state) return;
      if ("failure" in output) {
        results.set(frame, output);
        progress.delete(frame);
        return;
      }
      state.bands[unit.bandIndex] = output;
      state.rows += input.band.height;
      if (state.rows < frame.frame.height) return;
      results.set(frame, joinBands(state.bands, frame.frame, binning));
      progress.delete(frame);
    });
    onProgress(++done / units.size);
  });
  return results;
}

function wantsLargerBlocks({ stars, measurements, binning }: Survey): boolean {
  const clear = stars.filter(({ significance }) => significance >= WELL_MEASURED_SIGNIFICANCE);
  return clear.length < FEW_STARS || (measurements.fwhm_px ?? 0) > WIDE_STAR_BLOCKS * binning;
}

/**
 * Finds each frame's stars, sky and noise. Frames keep their order; one that cannot be read is listed.
 * A frame whose key is in `known` is not measured again, and `surveys` is the same for the next time.
 */
export async function measureFrames(
  frames: OpenFrame[],
  thresholdSigma: number,
  executor: Executor,
  onProgress: (fraction: number) => void,
  known: Map<string, Survey> = new Map(),
): Promise<{ measured: MeasuredFrame[]; leftOut: LeftOut[]; surveys: Map<string, Survey> }> {
  const keyFor = ({ frame }: OpenFrame): string => `${frame.key} ${thresholdSigma}`;
  const best = new Map<OpenFrame, Survey>();
  const leftOut: LeftOut[] = [];
  for (const frame of frames) {
    const earlier = known.get(keyFor(frame));
    if (earlier) best.set(frame, earlier);
  }
  let pending = frames.filter((frame) => !best.has(frame));
  for (const binning of BINNINGS) {
    const results = await survey(
      pending,
      thresholdSigma,
      binning,
      executor,
      binning === BINNINGS[0] ? onProgress : () => {},
    );
    pending = pending.filter((frame) => {
      const result = results.get(frame);
      if (!result || "failure" in result) {
        if (result && !best.has(frame)) leftOut.push({ path: frame.frame.source, reason: result.failure });
        return false;
      }
      if (result.stars.length > (best.get(frame)?.stars.length ?? -1)) best.set(frame, result);
      return wantsLargerBlocks(result);
    });
  }
  const measured = frames.flatMap((frame) => {
    const result = best.get(frame);
    return result
      ? { source: frame.source, frame: { ...frame.frame, measurements: result.measurements }, ...result }
      : [];
  });
  const surveys = new Map(
    [...best].filter(([{ frame }]) => frame.key).map(([frame, result]) => [keyFor(frame), result]),
  );
  return { measured, leftOut, surveys };
}
