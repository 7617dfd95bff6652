// Facts about a project in a sentence or two, from its records alone.
import { roleOf } from "../../modules/info";
import type { Step } from "../../workflow/schema";
import { branchOf } from "../builtin/branches";
import { plain, showValue } from "../builtin/phrasing";
import type { Situation } from "../context";
import { countOf } from "../wording";
import type { Facts } from "./entries";

function showExposure(seconds: number): string {
  if (seconds < 120) return `${showValue(seconds)} s`;
  return seconds < 5400 ? `${Number((seconds / 60).toFixed(1))} min` : `${Number((seconds / 3600).toFixed(1))} h`;
}

function measuring({ workflow }: Situation, metric: string): Step[] {
  return workflow.steps.filter(({ disabled, metrics }) => !disabled && typeof metrics?.[metric] === "number");
}

function inBranch(step: Step): string {
  return branchOf(step) ? ` in ${plain(branchOf(step) ?? "")}` : "";
}

/** Of the last step that measured it, or of the first. */
export function pictureSize(
  situation: Situation,
  which: "stack" | "picture",
): { width: number; height: number } | undefined {
  const steps = measuring(situation, "width_px");
  const step =
    which === "stack" ? steps[0] : (steps.findLast((each) => roleOf(each, situation.modules) !== "export") ?? steps[0]);
  return step && { width: Number(step.metrics?.width_px), height: Number(step.metrics?.height_px) };
}

function integration(situation: Situation): string {
  const {
    lights,
    darks,
    flats,
    bias,
    darkflats,
    total_exposure_seconds: seconds,
    video_frames,
  } = situation.project.file_summary ?? {};
  const held = video_frames ? `${countOf(lights, "video")} of ${video_frames} frames in all` : countOf(lights, "light");
  const each = !video_frames && lights > 1 ? `, ${showExposure(seconds / lights)} each on average` : "";
  const calibration = [
    countOf(darks, "dark"),
    countOf(flats, "flat"),
    countOf(bias, "bias frame"),
    ...(darkflats ? [countOf(darkflats, "flat dark")] : []),
  ];
  const stacked = measuring(situation, "frames_used").map((step) => {
    const { frames_used: used, total_exposure_seconds: total } = step.metrics ?? {};
    return `The stack${inBranch(step)} used ${countOf(Number(used), "frame")}${total ? `, ${showExposure(Number(total))}` : ""}.`;
  });
  const { filters = [] } = situation.project.equipment ?? {};
  return [
    `This project has ${held}${seconds > 0 ? `, which add up to **${showExposure(seconds)}**${each}` : ""}, with ${calibration.join(", ").replace(/\b0 /g, "no ")}.`,
    ...(filters.length > 0 ? [`Filters: ${showValue(filters)}.`] : []),
    ...stacked,
  ].join(" ");
}

function equipment({ project }: Situation): string {
  const { camera, telescope, focal_length_mm: length, filters } = project.equipment ?? {};
  const known = Object.entries({
    Camera: camera,
    Telescope: telescope,
    "Focal length": length && `${length} mm`,
    Filters: filters?.join(", "),
  });
  const told = known.flatMap(([label, value]) => (value ? `${label}: ${showValue(value)}.` : []));
  return told.join(" ") || "The headers do not name the equipment.";
}

function seeing(situation: Situation): string {
  const told = measuring(situation, "median_fwhm_px").map((step) => {
    const { median_fwhm_px: fwhm, median_roundness: roundness } = step.metrics ?? {};
    const shape = roundness ? `, and their roundness is ${showValue(roundness)}, where 1 is a circle` : "";
    return `In your lights${inBranch(step)} the stars' median FWHM is **${showValue(fwhm)} px**${shape}.`;
  });
  return told.join(" ") || "The stars are measured when the workflow runs.";
}

function size(situation: Situation): string {
  const [stack, picture] = [pictureSize(situation, "stack"), pictureSize(situation, "picture")];
  if (!stack || !picture) return "The picture's size is known once the workflow has run.";
  return `The picture is **${picture.width} × ${picture.height} px**, from a stack of ${stack.width} × ${stack.height} px.`;
}

function object({ project, workflow }: Situation): string {
  const seen = workflow.steps
    .flatMap(({ decisions = [] }) => decisions)
    .find(({ parameter }) => parameter === "subject_kind");
  const name = project.object_name
    ? `The frames name their target as **${showValue(project.object_name)}**.`
    : "The frames do not name their target.";
  return seen ? `${name} ${plain(seen.reason)}` : name;
}

export const FACTS: Record<Facts, (situation: Situation) => string> = { integration, equipment, seeing, size, object };
