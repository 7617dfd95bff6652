import { type Executor, runEach } from "../compute/task";
import type { Decision } from "../decision";
import type { PixelLayout } from "../formats/image";
import { areaOf, bandsOf } from "../imaging/rect";
import { rounded } from "../imaging/statistics";
import { COLUMN_PIECES, columnTask } from "./column-task";
import type { DefectList } from "./defect-list";
import type { PixelSource } from "./pixel-source";
import { sampleTask } from "./sample-task";
import { type SpikeInput, spikeTask } from "./spike-task";

const BAND_ROWS = 256;
/** Interpolating more than this share of a sensor would cost more detail than it gains. */
const MOST_DEFECTS = 0.005;
const SAMPLED_LIGHTS = 5;
const COLUMN_SIGMA = 2;
/** A pixel that responds this much less than its neighbours is taken for dead. */
const DEAD_RESPONSE_LOSS = 0.5;

type Search = Omit<SpikeInput, "band">;

/** How far each pixel stands out, for the pixels that do so in most of the searches. */
async function persistentSpikes(searches: Search[], executor: Executor): Promise<Map<number, number>> {
  const inputs = searches.flatMap((search) =>
    bandsOf(search.source.layout, BAND_ROWS).map((band) => ({ ...search, band })),
  );
  const sightings = new Map<number, number[]>();
  await runEach(executor, spikeTask, inputs, ({ pixels, excesses }) => {
    pixels.forEach((pixel, index) => {
      sightings.set(pixel, [...(sightings.get(pixel) ?? []), excesses[index]]);
    });
  });
  const persistent = [...sightings].filter(([, excesses]) => 2 * excesses.length > searches.length);
  return new Map(persistent.map(([pixel, excesses]) => [pixel, Math.max(...excesses)]));
}

/** The pixels of column pieces that stand out in most of the lights, after their masters. */
async function findBadColumns(
  lights: PixelSource[],
  noise: number,
  executor: Executor,
): Promise<{ pixels: number[]; count: number }> {
  const { width, height } = lights[0].layout;
  const found = await Promise.all(
    lights.map((source) => executor.run(columnTask, { source, threshold: COLUMN_SIGMA * noise })),
  );
  const pieces = [...new Set(found.flat())].filter(
    (piece) => 2 * found.filter((each) => each.includes(piece)).length > lights.length,
  );
  const count = new Set(pieces.map((piece) => piece % width)).size;
  // So many would be a pattern, such as an unnoticed mosaic, and not faults.
  if (count > Math.max(4, width / 100)) return { pixels: [], count: 0 };
  const rowOf = (piece: number): number => Math.round((piece * height) / COLUMN_PIECES);
  const pixels = pieces.flatMap((piece) => {
    const [x, index] = [piece % width, Math.floor(piece / width)];
    // A fault starts somewhere in the piece before the first that it fills, and may end likewise.
    const [top, end] = [rowOf(Math.max(0, index - 1)), rowOf(Math.min(COLUMN_PIECES, index + 2))];
    return Array.from({ length: end - top }, (_, row) => (top + row) * width + x);
  });
  return { pixels: [...new Set(pixels)].sort((a, b) => a - b), count };
}

export type DefectSources = { lights: PixelSource[]; dark?: PixelLayout; flat?: PixelLayout };

/**
 * Finds faulty pixels in the master dark or, without one, as lone pixels that stand out at the same place in
 * most lights. The threshold is in the lights' noise: a fault smaller than that is mended by the dark alone.
 */
export async function findDefects(
  { lights, dark, flat }: DefectSources,
  thresholdSigma: number,
  executor: Executor,
): Promise<{ list: DefectList; decision: Decision }> {
  const { layout, bayer } = lights[0];
  // The first ones, so that adding later frames leaves the list, and all that was measured with it, as it is.
  const sampled = lights.slice(0, SAMPLED_LIGHTS).map((light) => ({ layout: light.layout, bayer }));
  const noises = await Promise.all(
    sampled.map(async (source) => Math.max(...(await executor.run(sampleTask, source)).noise)),
  );
  const typicalNoise = noises.toSorted((a, b) => a - b)[noises.length >> 1];
  const searches = dark
    ? [{ source: { layout: dark, bayer }, threshold: thresholdSigma * typicalNoise, sharpOnly: false }]
    : sampled.map((source, i) => ({ source, threshold: thresholdSigma * noises[i], sharpOnly: true }));
  const flatSearches = flat
    ? [{ source: { layout: flat, bayer }, threshold: DEAD_RESPONSE_LOSS, sharpOnly: false }]
    : [];
  const [spikes, flatSpikes] = await Promise.all(
    [searches, flatSearches].map((list) => persistentSpikes(list, executor)),
  );

  const limit = Math.ceil(MOST_DEFECTS * areaOf(layout));
  const worst = [...spikes].sort((a, b) => Math.abs(b[1]) - Math.abs(a[1]) || a[0] - b[0]).slice(0, limit);
  const dead = [...flatSpikes].filter(([pixel, excess]) => excess < 0 && !spikes.has(pixel));
  const pixelsOf = (entries: [number, number][]): number[] => entries.map(([pixel]) => pixel).sort((a, b) => a - b);
  const hot = pixelsOf(worst.filter(([, excess]) => excess > 0));
  const cold = [...pixelsOf(worst.filter(([, excess]) => excess < 0)), ...pixelsOf(dead).slice(0, limit)];

  const columns = await findBadColumns(lights.slice(0, 3), typicalNoise, executor);
  const where = dark ? "in the master dark" : `at the same place in most of ${sampled.length} sampled lights`;
  const capped = spikes.size > limit ? ` Only the worst ${100 * MOST_DEFECTS}% of the sensor is repaired.` : "";
  const decision = {
    parameter: "defects",
    value: hot.length + cold.length,
    reason: `${hot.length} hot and ${cold.length} cold pixels stand out by more than ${thresholdSigma}σ ${where}, so each is replaced by the median of its neighbours.${columns.count ? ` So are ${columns.count} bad columns.` : ""}${capped}`,
    evidence: {
      hot_pixels: hot.length,
      cold_pixels: cold.length,
      bad_columns: columns.count,
      light_noise: rounded(typicalNoise),
    },
  };
  return { list: { width: layout.width, height: layout.height, hot, cold, columns: columns.pixels }, decision };
}
