import { basename, join } from "node:path";
import type { Executor } from "../compute/task";
import type { Decision } from "../decision";
import type { BayerPattern } from "../imaging/bayer";
import { rounded } from "../imaging/statistics";
import type { Recorder } from "../recorder";
import { type CalibrationFrames, type CalibrationPlan, FLATS_LACK_OFFSET, matchCalibration } from "./calibration-match";
import { writeDefectList } from "./defect-list";
import { findDefects } from "./defect-search";
import type { FrameInfo } from "./frame";
import type { Listing } from "./frame-listing";
import { type FrameSet, type LazyFrame, newFrameSet } from "./frame-set";
import { createMasterLibrary, type MasterLibrary, type MasterSettings } from "./master-library";
import { keepReadable, lazyFrameOf, openFrames } from "./pixel-source";
import { keyOf, stampOf } from "./work-cache";

export type CalibrationSettings = MasterSettings & {
  /** Null leaves faulty pixels alone. */
  defectSigma: number | null;
  bayer: BayerPattern | "auto" | "none";
  demosaic: LazyFrame["demosaic"];
};

function withPattern(light: FrameInfo, asked: CalibrationSettings["bayer"]): FrameInfo {
  if (asked === "auto" || light.planes > 1) return light;
  return { ...light, bayer: asked === "none" ? null : asked };
}

function explainPattern(lights: FrameInfo[]): Decision<string> {
  const { bayer, planes } = lights[0];
  const alike = lights.filter((light) => light.bayer === bayer).length;
  const without =
    planes > 1 ? "The lights are in colour already" : "The headers name no Bayer pattern, so the lights are mono";
  const reason = bayer
    ? `The pattern is ${bayer}, so the lights are demosaiced into colour.`
    : `${without}, and nothing is demosaiced.`;
  return {
    parameter: "bayer_pattern",
    value: bayer ?? "none",
    reason,
    evidence: { lights: lights.length, lights_alike: alike },
  };
}

function explainScale(fullScales: number[]): Decision<number[]> {
  return {
    parameter: "full_scale",
    value: fullScales,
    reason: `The files reach full scale at different values (${fullScales.join(" and ")}), so each was divided by its own to put them on one scale.`,
    evidence: { full_scales: fullScales },
  };
}

function explainSensorArea(
  { trim, pedestal = 0, black_level = 0 }: LazyFrame,
  { dark, bias }: LazyFrame["masters"],
): Decision[] {
  const level = rounded(pedestal);
  if (trim) {
    const reason = `The header marks the image area, so the rest is cut off${level ? ", and each frame's overscan level is subtracted" : ""}.`;
    return [
      { parameter: "overscan", value: level, reason, evidence: { width_px: trim.width, height_px: trim.height } },
    ];
  }
  const found = [
    {
      parameter: "pedestal",
      value: level,
      reason: "The header says that this level was added, so it is taken off again.",
    },
    {
      parameter: "black_level",
      value: dark || bias ? 0 : rounded(black_level),
      reason: "There is no dark or bias, so the camera's own black level is subtracted.",
    },
  ];
  return found.filter(({ value }) => value).map((decision) => ({ ...decision, evidence: { level: decision.value } }));
}

async function mastersFor(plan: CalibrationPlan, library: MasterLibrary): Promise<LazyFrame["masters"]> {
  const [light] = plan.lights;
  const matched = [plan.dark, plan.bias, plan.flat, plan.flatOffset].flatMap((match) => match?.frames ?? []);
  // Stills of one camera are stored alike, whatever ROWORDER another program gave them. A video is always top-down.
  const hasVideo = [light, ...matched].some(({ video_frames }) => video_frames);
  const fit = { bayer: light.bayer, rowOrder: hasVideo ? light.row_order : undefined };
  const dark = await library.get("dark", plan.dark, fit);
  const bias = await library.get("bias", plan.bias, fit);
  const offsetKind = plan.flatOffset?.frames[0].type === "BIAS" ? "bias" : "darkflat";
  const flat = await library.get("flat", plan.flat, fit, await library.get(offsetKind, plan.flatOffset, fit));
  if (plan.darkScale === undefined) return { dark, bias, flat };
  return dark && bias ? { dark: await library.scale(dark, bias, plan.darkScale), flat } : { bias, flat };
}

/** Builds the masters and defect lists in the folder, and returns the lights with their recipes. No light is copied. */
export async function calibrateLights(
  listing: Listing,
  available: CalibrationFrames,
  settings: CalibrationSettings,
  executor: Executor,
  recorder: Recorder,
): Promise<FrameSet> {
  const lights = listing.files.map((light) => withPattern(light, settings.bayer));
  if (settings.bayer === "auto") recorder.decide(explainPattern(lights));
  const plans = matchCalibration(lights, available);
  const library = createMasterLibrary(plans, settings, executor, recorder);
  const set = newFrameSet([], [...listing.skipped]);
  const applied = new Set<string>();

  for (const [index, plan] of plans.entries()) {
    const masters = await mastersFor(plan, library);
    const described = await keepReadable(plan.lights, (light) => light.path, lazyFrameOf);
    const [first] = described.readable;
    const hasOwnOffset = Boolean(first?.black_level || (first?.trim && first.pedestal));
    for (const warning of plan.warnings) if (!hasOwnOffset || warning !== FLATS_LACK_OFFSET) recorder.warn(warning);
    for (const decision of first ? explainSensorArea(first, masters) : []) recorder.decide(decision);
    if (masters.flat && !masters.dark && !masters.bias && !hasOwnOffset && !plan.lights[0].calibrated) {
      recorder.warn(
        "The lights have no dark or bias, so the flat also divides the camera's offset and may over-correct.",
      );
    }
    const { readable, leftOut } = await openFrames(described.readable.map((frame) => ({ ...frame, masters })));
    set.left_out.push(...described.leftOut, ...leftOut);
    let defects: string | undefined;
    let recipe = keyOf([masters.dark, masters.bias, masters.flat].map(library.recipeOf));
    if (settings.defectSigma !== null && readable[0]?.frame.planes === 1) {
      const { dark, flat } = readable[0].source;
      const sources = { lights: readable.map(({ source }) => source), dark: masters.dark ? dark : undefined, flat };
      const { list, decision } = await findDefects(sources, settings.defectSigma, executor);
      recorder.decide(decision);
      defects = join(settings.folder, `defects${index > 0 ? `_${index + 1}` : ""}.json`);
      writeDefectList(defects, list);
      recipe = keyOf(recipe, list);
    }
    for (const path of [...Object.values(masters), defects]) if (typeof path === "string") applied.add(basename(path));
    set.frames = set.frames.concat(
      readable.map(({ frame }) => ({
        ...frame,
        defects,
        demosaic: frame.bayer ? settings.demosaic : undefined,
        key: keyOf(recipe, stampOf(frame.source), frame.bayer),
      })),
    );
  }

  const fullScales = [...new Set([...set.frames.map((frame) => frame.full_scale), ...library.fullScales])];
  if (fullScales.length > 1) recorder.decide(explainScale(fullScales));
  set.frames.sort((a, b) => (a.source < b.source ? -1 : 1));
  const demosaic = lights[0].bayer ? [`demosaic ${lights[0].bayer} ${settings.demosaic}`] : [];
  set.history.push(`Noxara calibrate: ${[...applied, ...demosaic].join(", ") || "nothing applied"}`);
  return set;
}
