import type { Measurements } from "../decision";
import { rounded } from "../imaging/statistics";
import {
  apartFromMasters,
  byExposure,
  byFilter,
  bySensor,
  bySession,
  byTemperature,
  differenceIn,
  type FrameSet,
  gap,
  type Setting,
  toSet,
} from "./calibration-sets";
import type { FrameInfo, FrameType } from "./frame";
import { countFiles, exposuresIn, groupBy } from "./grouping";

const CLOSE_TEMPERATURE_C = 2;
const MAX_TEMPERATURE_GAP_C = 5;
/** A master is taken to be worth this many frames, against raw ones that match as well. */
const FRAMES_IN_MASTER = 10;
/** Scaling a short dark up multiplies its noise too. */
const LARGEST_DARK_SCALE = 4;
const OPTICS: Setting[] = ["size", "camera", "binning", "filter"];
const READOUT: Setting[] = ["size", "camera", "binning", "gain", "offset"];
const THERMAL: Setting[] = [...READOUT, "exposure"];

export const FLATS_LACK_OFFSET =
  "The flats have no bias or flat dark, so they may correct the vignetting wrongly. Add either to mend that.";

export type Match = { frames: FrameInfo[]; reason: string; evidence: Measurements };

export type CalibrationPlan = {
  lights: FrameInfo[];
  dark: Match | null;
  /** For the lights. Null when there is a matching dark, which holds the bias already. */
  bias: Match | null;
  /** Where the dark differs only in exposure: the factor for its thermal signal. `bias` is then the dark's. */
  darkScale?: number;
  flat: Match | null;
  /** What to subtract from the flats. */
  flatOffset: Match | null;
  warnings: string[];
};

export type CalibrationFrames = Record<"darks" | "flats" | "bias" | "darkflats", FrameInfo[]>;

type Library = Record<keyof CalibrationFrames, FrameSet[]>;

type Search = {
  type: FrameType;
  among: FrameSet[];
  wanted: FrameSet;
  /** What the match is for. */
  subject: "lights" | "flats";
  settings: Setting[];
  /** Among the sets that match, the lowest wins; then the best described; then the largest. */
  cost?: (set: FrameSet) => number;
};

/** `miss` says why the nearest set was refused. */
type Found = { set?: FrameSet; match: Match | null; miss?: string };

function listed(words: string[]): string {
  return new Intl.ListFormat("en-GB").format(words);
}

function sharedSettings({ settings, wanted }: Search, set: FrameSet): Setting[] {
  return settings.filter((name) => name === "size" || (set.settings[name] !== null && wanted.settings[name] !== null));
}

function toMatch(search: Search, set: FrameSet): Match {
  const { exposure, temperature, gain, offset, filter, date } = set.settings;
  const frames = set.frames.length;
  const shared = listed(sharedSettings(search, set));
  const evidence = { frames, exposure_seconds: exposure, temperature_c: temperature, gain, offset, filter, date };
  return {
    frames: set.frames,
    reason: `${set.settings.master ? "A ready-made master" : countFiles(set.frames, search.type)} match${frames === 1 ? "es" : ""} the ${search.subject} in ${shared}.`,
    evidence: Object.fromEntries(Object.entries(evidence).filter(([, value]) => value !== null)),
  };
}

function depthOf({ frames }: FrameSet): number {
  return frames[0].master ? FRAMES_IN_MASTER : exposuresIn(frames);
}

function find(search: Search): Found {
  const { type, among, wanted, subject, settings, cost = () => 0 } = search;
  const [best] = among
    .map((set) => ({
      set,
      differences: settings.flatMap((name) => differenceIn(name, set.settings, wanted.settings) ?? []),
    }))
    .sort(
      (a, b) =>
        a.differences.length - b.differences.length ||
        cost(a.set) - cost(b.set) ||
        sharedSettings(search, b.set).length - sharedSettings(search, a.set).length ||
        depthOf(b.set) - depthOf(a.set),
    );
  if (!best) return { match: null };
  if (best.differences.length === 0) return { set: best.set, match: toMatch(search, best.set) };
  const refused = countFiles(best.set.frames, type);
  return { match: null, miss: `${refused} could not be used for the ${subject}: ${best.differences.join("; ")}.` };
}

function temperatureGap(a: FrameSet, b: FrameSet): number {
  return gap(a.settings.temperature, b.settings.temperature);
}

function findDark(lights: FrameSet, darks: FrameSet[], warnings: string[]): Match | null {
  const cost = (set: FrameSet): number => Math.max(CLOSE_TEMPERATURE_C, temperatureGap(set, lights));
  const { set, match, miss } = find({
    type: "DARK",
    among: darks,
    wanted: lights,
    subject: "lights",
    settings: THERMAL,
    cost,
  });
  if (miss) warnings.push(miss);
  if (!set || cost(set) <= CLOSE_TEMPERATURE_C) return match;
  const taken = `The darks were taken at ${rounded(set.settings.temperature ?? 0)} °C`;
  const usable = cost(set) <= MAX_TEMPERATURE_GAP_C;
  warnings.push(
    usable
      ? `${taken}, more than ${CLOSE_TEMPERATURE_C} °C from the lights, so some thermal signal may remain.`
      : `${taken}, more than ${MAX_TEMPERATURE_GAP_C} °C from the lights, so they were not used. Take darks at the lights' temperature.`,
  );
  return usable ? match : null;
}

function findFlat(lights: FrameSet, flats: FrameSet[], warnings: string[]): Found {
  // Flats that name the lights' filter come before any that name none, however old they are.
  const named = flats.filter(({ settings }) => settings.filter !== null);
  const cost = (set: FrameSet): number => gap(set.hours, lights.hours);
  const search: Search = { type: "FLAT", among: flats, wanted: lights, subject: "lights", settings: OPTICS, cost };
  const exact = lights.settings.filter === null ? undefined : find({ ...search, among: named });
  const found = exact?.match ? exact : find(search);
  if (found.miss) warnings.push(found.miss);
  const filter = found.set?.settings.filter;
  if (filter && lights.settings.filter === null && named.some(({ settings }) => settings.filter !== filter)) {
    warnings.push(`The lights name no filter, and there are flats for several. Those for ${filter} were used.`);
  }
  return found;
}

function findFlatOffset(flats: FrameSet, library: Library, warnings: string[]): Match | null {
  const common = { wanted: flats, subject: "flats", cost: (set: FrameSet) => temperatureGap(set, flats) } as const;
  // A dark of unknown length is probably as long as the lights.
  const timedDarks = library.darks.filter(
    ({ settings }) => settings.exposure !== null && flats.settings.exposure !== null,
  );
  const flatDark = find({ ...common, type: "DARKFLAT", among: library.darkflats, settings: THERMAL });
  const dark = find({ ...common, type: "DARK", among: timedDarks, settings: THERMAL });
  const bias = find({ type: "BIAS", among: library.bias, wanted: flats, subject: "flats", settings: READOUT });
  const match = flatDark.match ?? dark.match ?? bias.match;
  if (match) {
    if (flatDark.miss) warnings.push(flatDark.miss);
    return match;
  }
  const cost = (set: FrameSet): number => gap(set.settings.exposure, flats.settings.exposure);
  const nearest = find({ ...common, type: "DARKFLAT", among: library.darkflats, settings: READOUT, cost });
  if (nearest.set) {
    const difference = differenceIn("exposure", nearest.set.settings, flats.settings);
    warnings.push(`The flat darks differ from the flats (${difference}), but were used, as there is no matching bias.`);
    return nearest.match;
  }
  warnings.push(...[flatDark.miss, bias.miss].flatMap((miss) => miss ?? []), FLATS_LACK_OFFSET);
  return null;
}

/** The dark that is nearest in exposure among those that differ in nothing else. */
function findScalableDark(lights: FrameSet, darks: FrameSet[]): { dark: Match; darkScale: number } | undefined {
  const scaleOf = ({ settings }: FrameSet): number => (lights.settings.exposure ?? 0) / (settings.exposure ?? 0);
  const among = darks.filter(
    (set) =>
      scaleOf(set) > 0 && scaleOf(set) <= LARGEST_DARK_SCALE && temperatureGap(set, lights) <= CLOSE_TEMPERATURE_C,
  );
  const cost = (set: FrameSet): number => Math.abs(Math.log(scaleOf(set)));
  const { set, match } = find({ type: "DARK", among, wanted: lights, subject: "lights", settings: READOUT, cost });
  return set && match ? { dark: match, darkScale: rounded(scaleOf(set), 5) } : undefined;
}

function findOffsets(
  lights: FrameSet,
  library: Library,
  warnings: string[],
): Pick<CalibrationPlan, "dark" | "bias" | "darkScale"> {
  const doubts: string[] = [];
  const dark = findDark(lights, library.darks, doubts);
  const bias = find({
    type: "BIAS",
    among: dark ? [] : library.bias,
    wanted: lights,
    subject: "lights",
    settings: READOUT,
  });
  const scaled = bias.match && findScalableDark(lights, library.darks);
  if (scaled) return { ...scaled, bias: bias.match };
  warnings.push(...doubts, ...(bias.miss ? [bias.miss] : []));
  return { dark, bias: bias.match };
}

function planFor(lights: FrameSet, library: Library): CalibrationPlan {
  const warnings: string[] = [];
  const done = lights.settings.calibrated ?? "";
  if (done && library.darks.length + library.bias.length + library.flats.length > 0) {
    warnings.push(`The headers say that these lights are already calibrated (${done}), so that is not done again.`);
  }
  const offsets = /[BD]/.test(done) ? { dark: null, bias: null } : findOffsets(lights, library, warnings);
  const flat: Found = done.includes("F") ? { match: null } : findFlat(lights, library.flats, warnings);
  // A ready-made flat has had its offset taken off.
  const flatOffset = flat.set && !flat.set.settings.master ? findFlatOffset(flat.set, library, warnings) : null;
  return { lights: lights.frames, ...offsets, flat: flat.match, flatOffset, warnings };
}

/** One plan for each set of lights that share their masters. A value that a header lacks is no mismatch. */
export function matchCalibration(lights: FrameInfo[], available: CalibrationFrames): CalibrationPlan[] {
  const sensorSets = (frames: FrameInfo[]): FrameInfo[][] => bySensor(frames).flatMap(apartFromMasters);
  const library: Library = {
    darks: sensorSets(available.darks).flatMap(byExposure).flatMap(byTemperature).map(toSet),
    darkflats: sensorSets(available.darkflats).flatMap(byExposure).map(toSet),
    bias: sensorSets(available.bias).map(toSet),
    flats: sensorSets(available.flats).flatMap(byFilter).flatMap(bySession).map(toSet),
  };
  const plans = bySensor(lights)
    .flatMap((frames) => groupBy(frames, ({ calibrated, bayer }) => [calibrated, bayer]))
    .flatMap(byFilter)
    .flatMap(bySession)
    .map(toSet)
    // The whole session's time chooses the flats, so that one night's lights share them.
    .flatMap(({ frames, hours }) =>
      byExposure(frames)
        .flatMap(byTemperature)
        .map((set) => ({ ...toSet(set), hours })),
    )
    .map((set) => planFor(set, library));
  const mastersOf = ({ lights: [light], dark, bias, flat, flatOffset, darkScale }: CalibrationPlan): unknown => [
    [light.width, light.height, light.planes, light.bayer, darkScale],
    [dark, bias, flat, flatOffset].map((match) => match?.frames[0].path),
  ];
  return groupBy(plans, mastersOf).map((alike) => {
    const members = new Set(alike.flatMap((plan) => plan.lights));
    const warnings = [...new Set(alike.flatMap((plan) => plan.warnings))];
    return { ...alike[0], lights: lights.filter((light) => members.has(light)), warnings };
  });
}
