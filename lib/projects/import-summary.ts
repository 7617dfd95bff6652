// What a folder would become, for the user to check before anything is written.
import { stat } from "node:fs/promises";
import type { LeftOut } from "../decision";
import type { CalibrationPlan } from "../frames/calibration-match";
import type { Analysis, FrameInfo, FrameType } from "../frames/frame";
import { channelCount } from "../frames/frame-set";
import { groupBy, sameExposure, splitAlong } from "../frames/grouping";
import { groupLights } from "../frames/light-groups";
import { mastersIn, planCalibration } from "./calibration-plan";
import { planImport } from "./create";
import { describeProject } from "./describe";
import { storageDisk } from "./free-space";
import { type LightSet, lightSetsOf } from "./light-sets";
import { pathInFolder } from "./retype";
import { FRAME_TYPES } from "./schema";

export { planCalibration };

const FLOAT_BYTES = 4;

export type FrameGroup = {
  type: FrameType;
  filter: string | null;
  exposure_seconds: number | null;
  frames: Pick<FrameInfo, "path" | "type_source" | "video_frames">[];
};

/** Each master is the reason for its match, or null if there is none. */
export type CalibrationSummary = Record<"dark" | "bias" | "flat" | "flat_offset", string | null> & {
  lights: number;
  /** How many of the lights are videos, and their frames in all. */
  videos?: number;
  video_frames?: number;
  filters: string[];
  exposures_seconds: number[];
  warnings: string[];
};

export type ImportSummary = {
  folder: string;
  groups: FrameGroup[];
  light_sets: LightSet[];
  calibration: CalibrationSummary[];
  skipped: LeftOut[];
  warnings: string[];
  /** Frames on the storage's own disk are linked, not copied. `results_bytes` is an estimate. */
  disk: { frames_bytes: number; copy_bytes: number; results_bytes: number; free_bytes: number };
};

function groupFrames(folder: string, files: FrameInfo[]): FrameGroup[] {
  // No light reaches the other types, so the filter that was in place does not matter.
  const filterOf = ({ type, filter }: FrameInfo): string | null =>
    type === "LIGHT" || type === "FLAT" ? filter : null;
  return FRAME_TYPES.flatMap((wanted) =>
    groupBy(
      files.filter(({ type }) => type === wanted),
      filterOf,
    ),
  )
    .flatMap((set) =>
      splitAlong(
        set,
        ({ exposure }) => exposure,
        (value, { first }) => sameExposure(value, first),
      ),
    )
    .map((set) => ({
      type: set[0].type,
      filter: filterOf(set[0]),
      exposure_seconds: set[0].exposure,
      frames: set.map(({ path, type_source, video_frames }) => ({
        path: pathInFolder(folder, path),
        type_source,
        video_frames,
      })),
    }));
}

function summarizePlan({ lights, dark, bias, flat, flatOffset, warnings }: CalibrationPlan): CalibrationSummary {
  const { videos, video_frames } = describeProject(lights).file_summary;
  return {
    lights: lights.length,
    videos,
    video_frames,
    filters: [...new Set(lights.flatMap(({ filter }) => filter ?? []))],
    exposures_seconds: [...new Set(lights.flatMap(({ exposure }) => exposure ?? []))],
    dark: dark?.reason ?? null,
    bias: bias?.reason ?? null,
    flat: flat?.reason ?? null,
    flat_offset: flatOffset?.reason ?? null,
    warnings,
  };
}

/** One image of floats for each master, and one of the largest light's size for each step. */
function estimateResults(plans: CalibrationPlan[], steps: number): number {
  if (plans.length === 0) return 0;
  const masters = [...new Set(mastersIn(plans).map(([frame]) => frame))];
  const image = Math.max(...plans.map(({ lights: [light] }) => light.width * light.height * channelCount(light)));
  return FLOAT_BYTES * masters.reduce((sum, { width, height, planes }) => sum + width * height * planes, steps * image);
}

/** How a project would take a folder: its frames so far, the lights that fit no stack, and how many steps it gains. */
export type Intake = { held: FrameInfo[]; misfits: LeftOut[]; newSteps: number };

function intakeOfNew(analysis: Analysis): Intake {
  const { groups, skipped } = groupLights(analysis.files);
  return {
    held: [],
    misfits: skipped,
    newSteps: groups.length > 0 ? planImport(analysis, {}).workflow.steps.length : 0,
  };
}

/** A folder without lights has a summary too, since correcting a type may give it some. */
export async function summarizeImport(
  analysis: Analysis,
  { held, misfits, newSteps }: Intake = intakeOfNew(analysis),
): Promise<ImportSummary> {
  const unfit = new Set(misfits.map(({ path }) => path));
  const files = analysis.files.filter(({ path }) => !unfit.has(path));
  const plans = files.length > 0 ? planCalibration([...held, ...files]) : [];
  const [{ device, freeBytes }, stats] = await Promise.all([
    storageDisk(),
    Promise.all(files.map(({ path }) => stat(path))),
  ]);
  return {
    folder: analysis.folder,
    // A misfit stays in its group if the user put it there, so that they can take that back.
    groups: groupFrames(
      analysis.folder,
      analysis.files.filter((file) => !unfit.has(file.path) || file.type_source === "user"),
    ),
    light_sets: lightSetsOf(
      analysis.folder,
      files,
      held.filter(({ type }) => type === "LIGHT"),
    ),
    calibration: plans.map(summarizePlan),
    skipped: [...analysis.skipped, ...misfits],
    warnings: analysis.warnings,
    disk: {
      frames_bytes: stats.reduce((sum, { size }) => sum + size, 0),
      copy_bytes: stats.reduce((sum, { size, dev }) => sum + (dev === device ? 0 : size), 0),
      results_bytes: estimateResults(plans, newSteps),
      free_bytes: freeBytes,
    },
  };
}
