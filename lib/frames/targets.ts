// Which target each light shows: by its OBJECT card, and by its stars where the cards differ or are missing.
import { basename, dirname, relative, sep } from "node:path";
import { bySession, differenceIn } from "./calibration-sets";
import { namesMover } from "./comet/names";
import { compareStars, type Likeness } from "./field-stars";
import type { FrameInfo } from "./frame";
import { countFiles, describeSize, groupBy, isLucky, largestFirst } from "./grouping";
import { foldName } from "./header-fields";
import { targetKeyOf } from "./light-groups";
import { typeInName } from "./path-type";

/** Where in a set its frames are tried, since any one may be clouded. */
const TRIED_AT = [0.5, 0.2, 0.8];
/** This bounds the time that sorting takes, whatever the folder holds. */
const MOST_FRAMES_READ = 80;

export type Target = { name: string; lights: FrameInfo[] };
type Compare = (lights: FrameInfo[], target: Target) => Promise<Likeness>;

function objectIn(lights: FrameInfo[]): string | null {
  return lights.find(({ object }) => object !== null)?.object ?? null;
}

function fieldComparer(): Compare {
  const read = new Set<string>();
  const answers = new Map<string, Likeness>();
  return async (lights, target) => {
    if (isLucky(lights[0]) || isLucky(target.lights[0])) return "unknown";
    // Another filter may show other stars.
    const alike = target.lights.filter(({ filter }) => filter === lights[0].filter);
    let differences = 0;
    for (const share of TRIED_AT) {
      const [own, other] = [lights, alike.length > 0 ? alike : target.lights].map(
        (set) => set[Math.floor(share * set.length)],
      );
      if (read.add(own.path).add(other.path).size > MOST_FRAMES_READ) break;
      const pair = `${own.path}\n${other.path}`;
      const likeness = answers.get(pair) ?? (await compareStars(own, other));
      answers.set(pair, likeness);
      if (likeness !== "different" && likeness !== "unknown") return likeness;
      if (likeness === "different" && ++differences > TRIED_AT.length / 2) return likeness;
    }
    return "unknown";
  };
}

/** Lights that must show one target: those of one OBJECT, or else of one folder, file name and night. Named ones come first. */
export function splitByOrigin(lights: FrameInfo[]): FrameInfo[][] {
  const named = groupBy(
    lights.filter(({ object }) => object !== null),
    ({ object }) => foldName(object ?? ""),
  );
  const unnamed = groupBy(
    lights.filter(({ object }) => object === null),
    (light) => [isLucky(light), dirname(light.path), basename(light.path).replace(/[-\d.]+/g, "")],
  );
  return [...largestFirst(named), ...largestFirst(unnamed.flatMap(bySession))];
}

/** Its OBJECT or else its folder's name, made unlike the names that are `taken`. */
export function ownTargetName(root: string, lights: FrameInfo[], taken: string[]): string {
  const folders = relative(root, dirname(lights[0].path)).split(sep);
  const stem = objectIn(lights) ?? folders.find((name) => foldName(name) && !typeInName(name)) ?? basename(root);
  let name = stem || "Untitled";
  for (let copy = 2; taken.some((other) => foldName(other) === foldName(name)); copy++) name = `${stem} (${copy})`;
  return name;
}

function isImported({ lights }: Target): boolean {
  return lights.some(({ stack }) => stack);
}

/** A mosaic's next panel may touch any of the target's sets that it could be stacked with. */
async function adjoins(lights: FrameInfo[], target: Target, compare: Compare): Promise<boolean> {
  if (namesMover(objectIn(lights))) return false;
  const kindOf = (light: FrameInfo): string => `${describeSize(light)} ${foldName(light.filter ?? "")}`;
  const kinds = new Set(lights.map(kindOf));
  for (const set of splitByOrigin(target.lights.filter((light) => kinds.has(kindOf(light)))).toReversed()) {
    if ((await compare(lights, { ...target, lights: set })) === "adjoining") return true;
  }
  return false;
}

/** The name without a panel's number. */
function mosaicName(name: string): string {
  return name.replace(/[\s_-]*(?<![a-z])(panel|pane|tile)[\s_-]*\d[\d\s_-]*$/i, "") || name;
}

async function findTarget(lights: FrameInfo[], targets: Target[], compare: Compare): Promise<Target | undefined> {
  const object = objectIn(lights);
  const isCalled = (name: string | null): boolean => name !== null && foldName(name) === foldName(object ?? "");
  const namesake = targets.find((each) => isCalled(each.name) || each.lights.some((light) => isCalled(light.object)));
  if (object !== null && namesake) return namesake;
  let likeliest: Target | undefined;
  for (const target of targets.filter((each) => isLucky(each.lights[0]) === isLucky(lights[0]))) {
    const likeness = await compare(lights, target);
    const lacksName = object === null || objectIn(target.lights) === null;
    if (likeness === "same" || (lacksName && ["overlapping", "adjoining"].includes(likeness))) return target;
    const isOneCamera = differenceIn("camera", lights[0], target.lights[0]) === null;
    if (lacksName && isOneCamera && likeness === "unknown") likeliest ??= target;
  }
  return likeliest;
}

/** The targets of the `known` lights, which have theirs already, and then any new ones, with the fresh lights among them. */
export async function findTargets(
  root: string,
  fresh: FrameInfo[],
  known: FrameInfo[],
  warn: (lights: FrameInfo[], message: string) => void,
): Promise<Target[]> {
  let targets = largestFirst(groupBy(known, targetKeyOf)).map((lights) => ({
    name: lights[0].stack?.target ?? "",
    lights,
  }));
  const compare = fieldComparer();
  for (const lights of splitByOrigin(fresh)) {
    const target = await findTarget(lights, targets, compare);
    const object = objectIn(lights);
    const neighbours: Target[] = [];
    for (const other of targets)
      if (other !== target && (await adjoins(lights, other, compare))) neighbours.push(other);
    if (neighbours.some((each) => !target || !isImported(target) || !isImported(each))) {
      // A panel may bridge several targets. Those of earlier imports have their stacks, and stay apart.
      const met = targets.filter((each) => each === target || neighbours.includes(each));
      const mosaic = [target, ...met].find((each) => each && isImported(each)) ?? met[0];
      const absorbed = met.filter((each) => each !== mosaic && !isImported(each));
      mosaic.lights = [...mosaic.lights, ...absorbed.flatMap((each) => each.lights), ...lights];
      targets = targets.filter((each) => !absorbed.includes(each));
      const name = mosaicName(mosaic.name);
      if (!isImported(mosaic) && targets.every((each) => foldName(each.name) !== foldName(name))) mosaic.name = name;
      const what = `${object ?? ownTargetName(root, lights, [])} (${countFiles(lights, "LIGHT")})`;
      warn(lights, `${what} adjoins other lights of ${mosaic.name}, so they are joined as a mosaic.`);
      continue;
    }
    if (!target) {
      const taken = targets.map(({ name }) => name);
      targets.push({ name: ownTargetName(root, lights, taken), lights });
      continue;
    }
    if (object !== null && objectIn(target.lights) !== null && foldName(object) !== foldName(target.name)) {
      const what = countFiles(lights, "LIGHT");
      warn(lights, `${object} shows the same stars as ${target.name}, so the two are one target (${what}).`);
    }
    target.lights = [...target.lights, ...lights];
  }
  return targets;
}
