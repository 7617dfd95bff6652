// The new lights in the sets that a user may send to another stack, each with the stacks that could take it.
import type { FrameInfo, StackName } from "../frames/frame";
import { countFiles, groupBy } from "../frames/grouping";
import { foldName } from "../frames/header-fields";
import { stackKeyOf, targetKeyOf } from "../frames/light-groups";
import { ownTargetName, splitByOrigin } from "../frames/targets";
import { pathInFolder } from "./retype";

/** `joins` counts the other lights of that stack. */
export type StackOption = StackName & { joins: number };
/** The first of the `options` is the stack that the set goes to. */
export type LightSet = { label: string; paths: string[]; options: StackOption[] };

function optionsFor(root: string, set: FrameInfo[], all: FrameInfo[]): StackOption[] {
  const [first] = set;
  const members = new Set(set);
  const others = all.filter((light) => !members.has(light));
  const shapeOf = ({ width, height, planes, solar_system, video_frames }: FrameInfo): string =>
    JSON.stringify([width, height, planes, solar_system, video_frames]);
  const fitting = groupBy(
    others.filter((light) => shapeOf(light) === shapeOf(first)),
    stackKeyOf,
  );
  const stacks = fitting.flatMap(([{ stack }]) => stack ?? []);
  const taken = groupBy(others, targetKeyOf).flatMap(([{ stack }]) => stack?.target ?? []);
  const hasNamesake = others.some(({ object }) => object && foldName(object) === foldName(first.object ?? ""));
  const isAlone = !others.some((light) => targetKeyOf(light) === targetKeyOf(first));
  const candidates = [
    ...(first.stack ? [first.stack, { ...first.stack, filter: first.filter }] : []),
    ...stacks.map(({ target }) => ({ target, filter: first.filter })),
    ...stacks.filter(({ filter }) => filter === null || first.filter === null),
    ...(hasNamesake || isAlone ? [] : [{ target: ownTargetName(root, set, taken), filter: first.filter }]),
  ];
  const keyOf = (stack: StackName): string => stackKeyOf({ ...first, stack });
  return groupBy(candidates, keyOf).map(([stack]) => ({
    ...stack,
    joins: fitting.find(([light]) => stackKeyOf(light) === keyOf(stack))?.length ?? 0,
  }));
}

/** Videos are left out, since each is a stack by itself. */
export function lightSetsOf(root: string, fresh: FrameInfo[], known: FrameInfo[] = []): LightSet[] {
  const stills = fresh.filter(({ type, video_frames }) => type === "LIGHT" && !video_frames);
  return splitByOrigin(stills)
    .flatMap((set) => groupBy(set, (light) => [light.filter, stackKeyOf(light)]))
    .map((set) => {
      const paths = set.map(({ path }) => pathInFolder(root, path));
      const origin = set[0].object ?? paths[0].replace(/[^/]*$/, "");
      return {
        label: [countFiles(set, "LIGHT"), origin, set[0].filter, !set[0].object && set[0].evening]
          .filter(Boolean)
          .join(" · "),
        paths,
        options: optionsFor(root, set, [...known, ...stills]),
      };
    });
}
