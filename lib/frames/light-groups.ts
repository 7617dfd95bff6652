import { basename } from "node:path";
import type { LeftOut } from "../decision";
import type { FrameInfo } from "./frame";
import { describeSize, groupBy, largestFirst } from "./grouping";
import { foldName } from "./header-fields";
import { stemOf } from "./path-type";

/** Lights of a second size are worth their own stack from this many frames, and this share of the main size's. */
const MIN_SECOND_STACK = { frames: 5, share: 0.1 };
const MAX_NAME_PART = 40;

export type LightGroup = {
  /** Unique, and safe as a folder name. */
  name: string;
  filter: string | null;
  object: string | null;
  lights: FrameInfo[];
};

export function targetNameOf({ stack, object }: FrameInfo): string | null {
  return stack?.target ?? object;
}

export function stackFilterOf({ stack, filter }: FrameInfo): string | null {
  return stack ? stack.filter : filter;
}

/** Equal for the lights of one target. */
export function targetKeyOf(light: FrameInfo): string | null {
  const name = targetNameOf(light);
  return name === null ? null : foldName(name);
}

/** Equal for the lights of one target and filter. */
export function stackKeyOf(light: FrameInfo): string {
  return `${targetKeyOf(light)} ${foldName(stackFilterOf(light) ?? "")}`;
}

/** Lights that name no target go with the commonest one. */
function splitByTarget(lights: FrameInfo[]): FrameInfo[][] {
  const [commonest] = largestFirst(groupBy(lights.filter(targetKeyOf), targetKeyOf));
  return groupBy(lights, (light) => targetKeyOf(light) ?? (commonest ? targetKeyOf(commonest[0]) : null));
}

function splitBySize(lights: FrameInfo[], skipped: LeftOut[]): FrameInfo[][] {
  const sets = largestFirst(groupBy(lights, ({ width, height, planes }) => [width, height, planes]));
  const [main] = sets;
  const enough = Math.min(main.length, Math.max(MIN_SECOND_STACK.frames, MIN_SECOND_STACK.share * main.length));
  for (const light of sets.filter((set) => set.length < enough).flat()) {
    const sizes = `is ${describeSize(light)} and the other lights are ${describeSize(main[0])}`;
    skipped.push({ path: light.path, reason: `${basename(light.path)} ${sizes}, so it was left out.` });
  }
  return sets.filter((set) => set.length >= enough);
}

function safePart(text: string | null): string {
  const plain = (text ?? "").normalize("NFKD").replace(/\p{M}/gu, "");
  return (plain.match(/[A-Za-z0-9]+/g) ?? []).join("-").slice(0, MAX_NAME_PART);
}

/**
 * One group for each stack: the stills of one filter, target and size, or one video, since a planet turns from one
 * video to the next. The largest comes first.
 */
export function groupLights(files: FrameInfo[]): { groups: LightGroup[]; skipped: LeftOut[] } {
  const skipped: LeftOut[] = [];
  const lights = files.filter((file) => file.type === "LIGHT");
  const stills = lights.filter(({ video_frames }) => !video_frames);
  const videos = lights.filter(({ video_frames }) => video_frames).map((video) => [video]);
  const sets = groupBy(stills, (light) => [foldName(stackFilterOf(light) ?? ""), light.solar_system])
    .flatMap(splitByTarget)
    .flatMap((set) => splitBySize(set, skipped))
    .concat(videos);
  const severalTargets = new Set(sets.flat().flatMap((light) => targetKeyOf(light) ?? [])).size > 1;
  const taken = new Set<string>();
  const groups = largestFirst(sets).map((set): LightGroup => {
    const { path, video_frames } = set[0];
    const [filter, object] = [stackFilterOf(set[0]), targetNameOf(set.find(targetKeyOf) ?? set[0])];
    const parts = video_frames ? [stemOf(basename(path))] : [severalTargets ? object : null, filter];
    const stem = parts.map(safePart).filter(Boolean).join("_") || "lights";
    let name = stem;
    // Some file systems ignore case.
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${stem}_${copy}`;
    taken.add(name.toLowerCase());
    return { name, filter, object, lights: set };
  });
  return { groups, skipped };
}
