// What went into a project's pictures: its lights, counted by night and by setting.
import { sep } from "node:path";
import { NoxaraError } from "../../errors";
import { readHeader } from "../../formats/reader";
import { type CalibrationPlan, type Match, matchCalibration } from "../../frames/calibration-match";
import type { FrameInfo, FrameType } from "../../frames/frame";
import { exposuresIn, groupBy, isLucky } from "../../frames/grouping";
import { readFields } from "../../frames/header-fields";
import { targetNameOf } from "../../frames/light-groups";
import { median, rounded } from "../../imaging/statistics";
import { diskPath } from "../../paths";
import { readFrameTable } from "../../workflow/frame-table";
import { isFinishedStack } from "../../workflow/planner";
import { rawFrames } from "../../workflow/raw-frames";
import type { Step } from "../../workflow/schema";
import { loadWorkflow } from "../../workflow/store";

/** Lights of one target, night, filter and setting. Null means unknown. It holds nothing of the site. */
export type Session = {
  target: string | null;
  /** The evening on which the night began. */
  date: string | null;
  filter: string | null;
  frames: number;
  /** Of one frame. */
  exposure_seconds: number | null;
  /** Frames of the planets, the Moon or the Sun. They are counted as taken, and not as stacked. */
  lucky: boolean;
  gain: number | null;
  iso: number | null;
  binning: number | null;
  sensor_c: number | null;
  camera: string | null;
  telescope: string | null;
  focal_length_mm: number | null;
  f_number: number | null;
} & Record<"darks" | "flats" | "darkflats" | "bias", number | null>;

/** Only what an enabled step reads counts. */
function isRead(dir: string, steps: Step[], { path }: FrameInfo): boolean {
  const inputs = steps.filter(({ disabled }) => !disabled).flatMap((step) => step.inputs);
  return inputs.some((input) => isInside(path, diskPath(dir, input.path)));
}

function isInside(path: string, folder: string): boolean {
  return path === folder || path.startsWith(folder + sep);
}

function calibrationOf(plan: CalibrationPlan | undefined): Pick<Session, "darks" | "flats" | "darkflats" | "bias"> {
  const matches = [plan?.dark, plan?.bias, plan?.flat, plan?.flatOffset];
  function countOf(type: FrameType): number | null {
    const frames = matches.find((match): match is Match => match?.frames[0].type === type)?.frames ?? [];
    // Nothing says how many frames a ready-made master holds.
    return !plan || frames[0]?.master ? null : exposuresIn(frames);
  }
  return { darks: countOf("DARK"), flats: countOf("FLAT"), darkflats: countOf("DARKFLAT"), bias: countOf("BIAS") };
}

async function sessionOf(lights: FrameInfo[], plan: CalibrationPlan | undefined): Promise<Session> {
  const [light] = lights;
  const { cards } = await readHeader(light.path);
  const fields = readFields(cards);
  const stated = (keyword: string): number | null =>
    Number(cards.find((card) => card.keyword === keyword)?.value) || null;
  const stacked = isFinishedStack([light]) ? fields.number("stack_count") || 1 : 1;
  // A stack's EXPTIME may be one frame's or the sum. With no total beside it, it is taken for the sum.
  const seconds = stacked > 1 ? (stated("LIVETIME") ?? stated("TOTALEXP") ?? light.exposure) : light.exposure;
  const isIso = light.gain !== null && light.gain === stated("ISOSPEED");
  const ratio = fields.number("focal_ratio") || (light.focal_length_mm ?? 0) / (fields.number("aperture") ?? 0);
  const temperature = median(lights.map((each) => each.temperature ?? Number.NaN));
  return {
    target: targetNameOf(light),
    date: light.evening ?? light.date?.slice(0, 10) ?? null,
    filter: light.filter ?? light.stack?.filter ?? null,
    frames: stacked * exposuresIn(lights),
    exposure_seconds: seconds ? rounded(seconds / stacked, 6) : null,
    lucky: isLucky(light),
    gain: isIso ? null : light.gain,
    iso: isIso ? light.gain : null,
    binning: light.binning,
    sensor_c: Number.isNaN(temperature) ? null : Math.round(temperature) + 0,
    camera: light.camera,
    telescope: light.telescope,
    focal_length_mm: light.focal_length_mm ? Math.round(light.focal_length_mm) : null,
    f_number: ratio > 0 && Number.isFinite(ratio) ? rounded(ratio) : null,
    ...calibrationOf(plan),
  };
}

/** In order of date. Lights that are left out of their stack are not counted. */
export async function readSessions(dir: string): Promise<Session[]> {
  const workflow = await loadWorkflow(dir);
  const files = (await rawFrames(dir)).map(({ info }) => info);
  if (!files.some(({ type }) => type === "LIGHT")) {
    const cause = "The acquisition details come from the lights' headers, and the project holds no lights";
    throw new NoxaraError("conflict", `${cause}. Use a copy that has its raw frames.`);
  }
  const rows = await readFrameTable(dir, workflow);
  const leftOut = new Set(rows.filter((row) => row.next_left_out).map(({ path }) => diskPath(dir, path)));
  const read = files.filter((file) => isRead(dir, workflow.steps, file));
  const ofType = (type: FrameType): FrameInfo[] => read.filter((file) => file.type === type);
  const available = {
    darks: ofType("DARK"),
    flats: ofType("FLAT"),
    bias: ofType("BIAS"),
    darkflats: ofType("DARKFLAT"),
  };
  const plans = matchCalibration(
    ofType("LIGHT").filter((light) => !isFinishedStack([light])),
    available,
  );
  const planOf = new Map(plans.flatMap((plan) => plan.lights.map((light) => [light, plan])));
  const groups = groupBy(
    ofType("LIGHT").filter(({ path }) => !leftOut.has(path)),
    (light) => [
      [targetNameOf(light), light.evening, light.filter, light.exposure && rounded(light.exposure)],
      [light.gain, light.binning, light.camera, light.telescope, isLucky(light), light.master && light.path],
    ],
  );
  const sessions = await Promise.all(groups.map((lights) => sessionOf(lights, planOf.get(lights[0]))));
  return sessions.sort((a, b) => (a.date ?? "").localeCompare(b.date ?? ""));
}
