import { type CalibrationPlan, matchCalibration } from "../frames/calibration-match";
import type { FrameInfo, FrameType } from "../frames/frame";

export function planCalibration(files: FrameInfo[]): CalibrationPlan[] {
  const of = (type: FrameType): FrameInfo[] => files.filter((file) => file.type === type);
  const frames = { darks: of("DARK"), flats: of("FLAT"), bias: of("BIAS"), darkflats: of("DARKFLAT") };
  return matchCalibration(of("LIGHT"), frames);
}

/** The frames of each master that the plans use. */
export function mastersIn(plans: CalibrationPlan[]): FrameInfo[][] {
  const matches = plans.flatMap(({ dark, bias, flat, flatOffset }) => [dark, bias, flat, flatOffset]);
  return matches.flatMap((match) => (match ? [match.frames] : []));
}
