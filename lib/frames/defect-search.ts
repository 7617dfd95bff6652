import { type Executor, runEach } from "../compute/task";
import type { Decision } from "../decision";
import type { PixelLayout } from "../formats/image";
import { areaOf, bandsOf } from "../imaging/rect";
import { rounded } from "../imaging/statistics";
import type { DefectList } from "./defect-list";
import type { PixelSource } from "./pixel-source";
import { sampleTask } from "./sample-task";
import { type SpikeInput, spikeTask } from "./spike-task";

const BAND_ROWS = 256;
/** Interpolating more than this share of a sensor would cost more detail than it gains. */
const MOST_DEFECTS = 0.005;
const SAMPLED_LIGHTS = 5;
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

function evenlySpaced<Item>(items: Item[], count: number): Item[] {
  if (items.length <= count) return items;
  return Array.from({ length: count }, (_, i) => items[Math.round((i * (items.length - 1)) / (count - 1))]);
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
  const sampled = evenlySpaced(lights, SAMPLED_LIGHTS).map((light) => ({ layout: light.layout, bayer }));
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

  const where = dark ? "in the master dark" : `at the same place in most of ${sampled.length} sampled lights`;
  const capped = spikes.size > limit ? ` Only the worst ${100 * MOST_DEFECTS}% of the sensor is repaired.` : "";
  const decision = {
    parameter: "defects",
    value: hot.length + cold.length,
    reason: `${hot.length} hot and ${cold.length} cold pixels stand out by more than ${thresholdSigma}σ ${where}, so each is replaced by the median of its neighbours.${capped}`,
    evidence: { hot_pixels: hot.length, cold_pixels: cold.length, light_noise: rounded(typicalNoise) },
  };
  return { list: { width: layout.width, height: layout.height, hot, cold }, decision };
}
