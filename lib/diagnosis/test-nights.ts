// For tests and the benchmark: simulated nights with one planted fault each. The seed picks the camera, the sky and
// how bad the fault is.
import { basename, join } from "node:path";
import { readImage } from "../formats/reader";
import { simulateNight } from "../frames/simulator/night";
import type { LightOptions, NightOptions } from "../frames/simulator/options";
import { Random } from "../frames/simulator/random";
import { planesOf } from "../imaging/planes";
import { detailOf } from "../imaging/review/scene";
import { measureLevel } from "../imaging/statistics";
import { createProject } from "../projects/create";
import { projectDir } from "../projects/store";
import { stackProject } from "../projects/test-projects";
import { diagnoseProject } from "./diagnose";
import type { Diagnosis, Kind } from "./schema";

type Sound = NightOptions & Required<Pick<NightOptions, "lights" | "fwhmPx" | "skyAdu">>;

export type Planted = {
  night: NightOptions;
  /** Calibration frames that were taken under other conditions, as changes to the night. */
  calibration?: NightOptions;
  /** By index: the lights that must be named, and those that may be. Without it, all must be. */
  frames?: { must: number[]; may: number[] };
};

const SMALL = { width: 480, height: 360, stars: 220 };
const NO_CALIBRATION = { darks: 0, flats: 0, bias: 0 };

export function soundNight(seed: number): Sound {
  const random = new Random(seed, "sound night");
  const [lights, skyAdu] = [12 + random.below(9), random.uniform(300, 1500)];
  const weather = (): LightOptions => ({ cloud: random.uniform(0, 0.06), skyAdu: skyAdu * random.uniform(0.92, 1.08) });
  return {
    ...SMALL,
    seed,
    lights,
    skyAdu,
    darks: 8,
    flats: 6,
    bias: 6,
    bayer: seed % 2 ? null : "RGGB",
    rowOrder: seed % 5 ? "TOP-DOWN" : "BOTTOM-UP",
    fwhmPx: random.uniform(2.5, 3.8),
    seeingSpread: random.uniform(0.02, 0.07),
    faintestStarAdu: random.uniform(2500, 6000),
    nebulaAdu: random.uniform() < 0.6 ? random.uniform(100, 600) : 0,
    gradient: random.uniform(-0.15, 0.15),
    ditherPx: random.uniform(4, 12),
    meridianFlipAt: random.uniform() < 0.4 ? lights >> 1 : null,
    satelliteAt: random.below(lights),
    vignetting: random.uniform(0.15, 0.35),
    dustMotes: 2,
    hotPixels: 60,
    cosmicRays: 3,
    overrides: Object.fromEntries(Array.from({ length: lights }, (_, index) => [index, weather()])),
  };
}

/** A sound night from clean optics and a quiet camera, with no calibration frames. */
export const UNCALIBRATED: Pick<Fault, "plant"> = {
  plant: () => ({ night: { ...NO_CALIBRATION, vignetting: 0, dustMotes: 0 } }),
};

function changing(sound: Sound, change: (index: number) => LightOptions | false): NightOptions {
  const entries = Array.from({ length: sound.lights }, (_, at) => [at, { ...sound.overrides?.[at], ...change(at) }]);
  return { overrides: Object.fromEntries(entries) };
}

/** Two to four lights, anywhere in the night. */
function inSome(sound: Sound, random: Random, change: () => LightOptions): Planted {
  const must = [...new Set(Array.from({ length: 2 + random.below(3) }, () => random.below(sound.lights)))];
  return { night: changing(sound, (at) => must.includes(at) && change()), frames: { must, may: must } };
}

/** A fault that sets in near the middle of the night, and grows from 0 to 1. Its later part must be named. */
function growing(sound: Sound, random: Random, change: (progress: number) => LightOptions): Planted {
  const start = Math.floor(random.uniform(0.3, 0.55) * sound.lights);
  const progress = (at: number): number => (at - start) / (sound.lights - 1 - start);
  const may = [...Array(sound.lights).keys()].slice(start);
  const must = may.filter((at) => progress(at) > 0.7);
  return { night: changing(sound, (at) => at > start && change(progress(at))), frames: { must, may } };
}

function drifting(sound: Sound, random: Random, stepPx: number): NightOptions {
  const angle = random.uniform(0, 2 * Math.PI);
  const along = (at: number, wave: (angle: number) => number): number =>
    at * stepPx * wave(angle) + 0.25 * random.normal();
  return { ...changing(sound, (at) => ({ dx: along(at, Math.cos), dy: along(at, Math.sin) })), meridianFlipAt: null };
}

type Fault = { kind: Kind; also?: Kind[]; plant: (sound: Sound, random: Random) => Planted };

/** `also` names the findings that follow from the same cause. */
export const FAULTS: Record<string, Fault> = {
  cloud: {
    kind: "cloud",
    plant: (sound, random) =>
      inSome(sound, random, () => ({ cloud: random.uniform(0.3, 0.95), skyAdu: sound.skyAdu * random.uniform(1, 2) })),
  },
  dew: {
    kind: "dew",
    plant(sound, random) {
      const loss = random.uniform(0.45, 0.8);
      return growing(sound, random, (progress) => ({
        cloud: loss * progress,
        fwhmPx: sound.fwhmPx * (1 + 0.15 * progress),
      }));
    },
  },
  moonrise: {
    kind: "moonrise",
    plant(sound, random) {
      const rise = random.uniform(1, 4);
      return growing(sound, random, (progress) => ({ skyAdu: sound.skyAdu * (1 + rise * progress) }));
    },
  },
  "focus drift": {
    kind: "focus_drift",
    plant(sound, random) {
      const growth = random.uniform(0.4, 1);
      return growing(sound, random, (progress) => ({
        fwhmPx: sound.fwhmPx * (1 + growth * progress + 0.04 * random.normal()),
      }));
    },
  },
  wind: {
    kind: "wind",
    plant: (sound, random) => inSome(sound, random, () => ({ fwhmPx: sound.fwhmPx * random.uniform(1.5, 2.2) })),
  },
  "trailing in some frames": {
    kind: "trailing",
    plant: (sound, random) =>
      inSome(sound, random, () => ({
        trailPx: sound.fwhmPx * random.uniform(1.5, 4),
        trailDeg: random.uniform(0, 180),
      })),
  },
  "trailing throughout": {
    kind: "trailing",
    plant(sound, random) {
      const trail = { trailPx: sound.fwhmPx * random.uniform(1.5, 2.5), trailDeg: random.uniform(0, 180) };
      return { night: changing(sound, () => trail) };
    },
  },
  tilt: { kind: "tilt", plant: (_, random) => ({ night: { tilt: random.uniform(0.35, 0.8) } }) },
  "field curvature": { kind: "curvature", plant: (_, random) => ({ night: { curvature: random.uniform(0.35, 0.8) } }) },
  coma: {
    kind: "curvature",
    plant: (sound, random) => ({ night: { comaPx: sound.fwhmPx * random.uniform(1.7, 2.5) } }),
  },
  "no dither": { kind: "no_dither", plant: (sound, random) => ({ night: drifting(sound, random, 0) }) },
  "walking noise": {
    kind: "walking_noise",
    also: ["no_dither", "darks"],
    plant: (sound, random) => ({
      night: {
        ...drifting(sound, random, random.uniform(0.5, 1.5)),
        darks: 0,
        darkAduPerSecond: 0.3,
        darkSpread: random.uniform(0.4, 0.8),
      },
    }),
  },
  "dust, no flats": { kind: "dust", plant: () => ({ night: { flats: 0, vignetting: 0, dustMotes: 3 } }) },
  "dust since the flats": {
    kind: "dust",
    plant: () => ({ night: { flats: 0, dustMotes: 3 }, calibration: { flats: 6, dustMotes: 0 } }),
  },
  "dust in the flats only": {
    kind: "dust",
    plant: () => ({ night: { flats: 0, dustMotes: 0 }, calibration: { flats: 6, dustMotes: 3 } }),
  },
  vignetting: { kind: "vignetting", plant: () => ({ night: { flats: 0, dustMotes: 0 } }) },
  "flats of other optics": {
    kind: "flats",
    plant: ({ vignetting = 0 }, random) => ({
      night: { flats: 0 },
      calibration: { flats: 6, vignetting: vignetting + (random.uniform() < 0.5 ? -1 : 1) * random.uniform(0.1, 0.15) },
    }),
  },
  "darks too warm or cold": {
    kind: "darks",
    plant: (_, random) => ({
      night: { darks: 0 },
      calibration: {
        darks: 8,
        exposureSeconds: 60 * random.uniform(1.6, 2.5) ** (random.uniform() < 0.5 ? -1 : 1),
        cards: { EXPTIME: 60 },
      },
    }),
  },
  "clipped core": {
    kind: "saturation",
    plant: (_, random) => ({ night: { coreAdu: random.uniform(120_000, 400_000) } }),
  },
  "clipped stars": {
    kind: "saturation",
    plant: (sound, random) => ({
      night: { stars: 120, faintestStarAdu: sound.fwhmPx ** 2 * random.uniform(14_000, 20_000) },
    }),
  },
  "short exposures": {
    kind: "short_exposure",
    plant: ({ skyAdu }, random) => ({ night: { readNoiseAdu: Math.sqrt(skyAdu * random.uniform(0.8, 3)) } }),
  },
  undersampled: { kind: "sampling", plant: (_, random) => ({ night: { fwhmPx: random.uniform(1.1, 1.4) } }) },
  oversampled: {
    kind: "sampling",
    plant: (_, random) => ({ night: { fwhmPx: random.uniform(8, 10), stars: 60, faintestStarAdu: 40_000 } }),
  },
};

/** Makes a project of the frames in a folder, and stacks it. */
export async function stackFolder(folder: string): Promise<{ id: string; stackFile: string }> {
  const { id } = await createProject({ folderPath: folder });
  const { steps } = await stackProject(projectDir(id));
  return { id, stackFile: join(projectDir(id), steps[steps.length - 1].outputs[0].path) };
}

/** With no fault, the night is sound. `isRight` is for the fault's own finding, and `strays` are the kinds of all others. */
export async function tryNight(
  folder: string,
  seed: number,
  fault: Partial<Fault> = {},
): Promise<{ diagnosis: Diagnosis; isRight: boolean; strays: Kind[] }> {
  const sound = soundNight(seed);
  const planted = fault.plant?.(sound, new Random(seed, "fault"));
  const night = { ...sound, ...planted?.night };
  const names = (await simulateNight(folder, night)).lights.map(({ path }) => basename(path));
  if (planted?.calibration)
    await simulateNight(folder, { ...night, lights: 0, ...NO_CALIBRATION, ...planted.calibration });
  const diagnosis = await diagnoseProject((await stackFolder(folder)).id);
  const { must, may } = planted?.frames ?? { must: [...names.keys()], may: [...names.keys()] };
  const named = diagnosis.findings
    .find(({ kind }) => kind === fault.kind)
    ?.frames.map((path) => names.indexOf(basename(path)));
  return {
    diagnosis,
    isRight: named !== undefined && must.every((at) => named.includes(at)) && named.every((at) => may.includes(at)),
    strays: diagnosis.findings
      .map(({ kind }) => kind)
      .filter((kind) => kind !== fault.kind && !fault.also?.includes(kind)),
  };
}

/** The forecast from the first half of a night, and by how much the stack of all of it is really quieter. */
export async function tryForecast(
  folder: string,
  night: NightOptions & { lights: number },
): Promise<{ forecast: number; real: number }> {
  async function stack(lights: number): Promise<{ id: string; noise: number }> {
    await simulateNight(join(folder, String(lights)), { ...night, lights });
    const { id, stackFile } = await stackFolder(join(folder, String(lights)));
    const { image } = await readImage(stackFile);
    const green = { ...image, planes: 1, data: planesOf(image)[image.planes >> 1] };
    return { id, noise: measureLevel(detailOf(green, 3).data).sigma };
  }
  const [half, whole] = [await stack(night.lights >> 1), await stack(night.lights & ~1)];
  const { outlook } = await diagnoseProject(half.id);
  return { forecast: outlook?.filters[0].gain_at_2x ?? Number.NaN, real: half.noise / whole.noise };
}

/** With few stars and no nebula, a stack's noise is easy to measure. With no haze, both stacks have one scale. */
export function forecastNights(seed: number): Record<string, NightOptions & { lights: number }> {
  const sound = { ...soundNight(seed), stars: 40, nebulaAdu: 0 };
  const long = { ...sound, ...changing(sound, () => ({ cloud: 0 })), lights: 2 * sound.lights - 8 };
  const pattern = { darks: 0, darkAduPerSecond: 0.3, darkSpread: 0.6 };
  return {
    dithered: long,
    "undithered, with a fixed pattern": { ...long, ...pattern, ditherPx: 0, meridianFlipAt: null },
  };
}
