// Divides a sorted folder among its targets, so that each can have a project of its own.
import { NoxaraError } from "../errors";
import type { Analysis, FrameInfo } from "../frames/frame";
import { groupBy, largestFirst } from "../frames/grouping";
import { foldName } from "../frames/header-fields";
import { groupLights, targetKeyOf, targetNameOf } from "../frames/light-groups";
import { mastersIn, planCalibration } from "./calibration-plan";

/** The targets of the stacks that the planner would make, the largest first. */
export function targetsIn(files: FrameInfo[]): { name: string; lights: FrameInfo[] }[] {
  const stacked = groupLights(files).groups.flatMap(({ lights }) => lights);
  return largestFirst(groupBy(stacked, targetKeyOf)).map((lights) => ({ name: targetNameOf(lights[0]) ?? "", lights }));
}

/** One target's lights, with the calibration frames but for those that only other targets use. */
export function onlyTarget(analysis: Analysis, name: string): Analysis {
  const names = targetsIn(analysis.files).map((target) => target.name);
  if (!names.some((each) => foldName(each) === foldName(name))) {
    const expected = names.map((each) => JSON.stringify(each)).join(" or ") || "a folder with lights";
    throw new NoxaraError("invalid", `target: expected ${expected}, but got ${JSON.stringify(name)}.`);
  }
  const isOwn = (light: FrameInfo): boolean => targetKeyOf(light) === foldName(name);
  function usedBy(isWanted: (light: FrameInfo) => boolean): Set<FrameInfo> {
    const plans = planCalibration(analysis.files.filter((file) => file.type !== "LIGHT" || isWanted(file)));
    return new Set(mastersIn(plans).flat());
  }
  const [own, others] = [usedBy(isOwn), usedBy((light) => !isOwn(light))];
  const files = analysis.files.filter((file) =>
    file.type === "LIGHT" ? isOwn(file) : own.has(file) || !others.has(file),
  );
  return { ...analysis, files };
}
