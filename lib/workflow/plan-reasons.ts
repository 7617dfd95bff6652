// Why each planned step is there, in terms of the frames that were found.

import { type CalibrationPlan, matchCalibration } from "../frames/calibration-match";
import type { FrameInfo, FrameType } from "../frames/frame";
import { countFiles, isLucky } from "../frames/grouping";
import { roleOf, stacksLights } from "../modules/info";
import { MODULES } from "../modules/registry";

function duration(seconds: number): string {
  const rounded = (value: number): number => Number(value.toPrecision(3));
  if (seconds >= 7200) return `${rounded(seconds / 3600)} h`;
  return seconds >= 120 ? `${rounded(seconds / 60)} min` : `${rounded(seconds)} s`;
}

function describeLights(lights: FrameInfo[]): string {
  const exposures = lights.flatMap(({ exposure }) => (exposure === null ? [] : [Number(exposure.toPrecision(3))]));
  const count = countFiles(lights, "LIGHT");
  if (exposures.length === 0) return count;
  const [shortest, longest] = [Math.min(...exposures), Math.max(...exposures)];
  return `${count}${lights[0].video_frames ? " at" : " of"} ${shortest === longest ? shortest : `${shortest} to ${longest}`} s`;
}

function calibrateReason(lights: FrameInfo[], files: FrameInfo[]): string {
  const ofType = (type: FrameType): FrameInfo[] => files.filter((file) => file.type === type);
  const available = {
    darks: ofType("DARK"),
    flats: ofType("FLAT"),
    bias: ofType("BIAS"),
    darkflats: ofType("DARKFLAT"),
  };
  const plans: CalibrationPlan[] = matchCalibration(lights, available);
  const used = new Set(
    plans.flatMap(({ dark, flat, bias, flatOffset }) =>
      [dark, flat, bias, flatOffset].flatMap((match) => match?.frames ?? []),
    ),
  );
  const usedOf = (type: FrameType): FrameInfo[] => ofType(type).filter((frame) => used.has(frame));
  const counts = (["DARK", "FLAT", "BIAS", "DARKFLAT"] as const)
    .filter((type) => usedOf(type).length > 0)
    .map((type) => countFiles(usedOf(type), type));
  const lacking = (type: FrameType, name: string): string =>
    ofType(type).length > 0 ? `None of the ${name} suit these lights` : `There are no ${name}`;
  const sentences = [
    counts.length > 0
      ? `Corrects ${describeLights(lights)} with ${new Intl.ListFormat("en-GB").format(counts)}.`
      : `Prepares ${describeLights(lights)}.`,
    !plans.some(({ dark }) => dark) &&
      `${lacking("DARK", "darks")}, ${isLucky(lights[0]) ? "which such short exposures seldom need" : "so hot pixels are found from the lights themselves"}.`,
    !plans.some(({ flat }) => flat) &&
      `${lacking("FLAT", "flats")}, so ${isLucky(lights[0]) ? "any" : "vignetting and"} dust shadows stay in.`,
    lights[0].bayer && `Colour is rebuilt from the ${lights[0].bayer} Bayer pattern.`,
    lights[0].bayer_source && "It was found from the pixels: if red and blue are swapped, change the Bayer pattern.",
  ];
  return sentences.filter(Boolean).join(" ");
}

function stackReason(lights: FrameInfo[]): string {
  if (lights.length === 1) return "There is only one light, so it becomes the linear image as it is.";
  const total = lights.reduce((sum, { exposure }) => sum + (exposure ?? 0), 0);
  const inAll = total > 0 ? `, ${duration(total)} in all` : "";
  const gain = Math.sqrt(lights.length).toFixed(1);
  return `Combines ${describeLights(lights)}${inAll}, which divides the noise by up to ${gain}.`;
}

export function reasonFor(module: string, lights: FrameInfo[], files: FrameInfo[]): string | undefined {
  const role = roleOf({ module }, MODULES);
  if (role === "calibrate") return calibrateReason(lights, files);
  if (stacksLights({ module }, MODULES)) return stackReason(lights);
  if (role !== "align") return undefined;
  return `The sky drifts between exposures, so the stars of the ${lights.length} lights are matched to one reference.`;
}
