// Gives each light the target and filter that it is stacked under, where headers disagree or are silent.
import type { Analysis, FrameInfo, StackName } from "./frame";
import { countFiles, groupBy, isLucky } from "./grouping";
import { foldName } from "./header-fields";
import { stackFilterOf } from "./light-groups";
import { findTargets, type Target } from "./targets";

export const DUAL_BAND = /l.?(extreme|enhance|ultimate|para)|duo|dual|ha.{0,3}o(iii|3)|alp.?t|nbz|nbx|tri.?(band|ad)/i;
const ONE_BAND = /^(R|G|B|Ha|Hb|OIII|SII)\b/i;

type Warn = (lights: FrameInfo[], message: string) => void;

/** Lights with no FILTER card were probably taken in white light, which such a filter's lights would spoil. */
function isNarrow(filter: string): boolean {
  return ONE_BAND.test(filter) || DUAL_BAND.test(filter);
}

/** For each fresh light of the target, the filter of its stack. Lights that are in a stack already stay there. */
function settleFilters({ name, lights }: Target, warn: Warn): Map<FrameInfo, string | null> {
  const filters = new Map(lights.filter(({ stack }) => !stack).map((light) => [light, light.filter]));
  const sets = groupBy(
    lights.filter((light) => !isLucky(light)),
    (light) => foldName(stackFilterOf(light) ?? ""),
  );
  const bare = sets.find(([light]) => stackFilterOf(light) === null);
  const named = sets.filter((set) => set !== bare);
  if (!bare || named.length === 0) return filters;
  const names = named.map(([light]) => stackFilterOf(light) ?? "");
  const isNew = (set: FrameInfo[]): boolean => set.every((light) => filters.has(light));
  const moved = isNew(bare) ? bare : named.filter(isNew).flat();
  if (moved.length === 0) return filters;
  // An earlier night may have brought a filter into the stack that has no name.
  const held = bare.flatMap(({ filter }) => filter ?? []);
  const joins = named.length === 1 && (held.length > 0 ? held.includes(names[0]) : !isNarrow(names[0]));
  if (joins) for (const light of moved) filters.set(light, moved === bare ? names[0] : null);
  const cause = `${name} has ${countFiles(bare, "LIGHT")} with no filter named, and others through ${names.join(", ")}.`;
  warn(moved, `${cause} They are stacked ${joins ? "together" : "apart"}; check that it is right.`);
  return filters;
}

/**
 * The analysis with a `stack` on each light. `known` are a project's lights, each with its own.
 * What `chosen` gives for a light stands, and needs no warning.
 */
export async function chooseStacks(
  analysis: Analysis,
  known: FrameInfo[],
  chosen: (light: FrameInfo) => Partial<StackName> | undefined,
): Promise<Analysis> {
  const warnings = [...analysis.warnings];
  function warnUnless(field: keyof StackName): Warn {
    return (lights, message) => {
      if (lights.some((light) => chosen(light)?.[field] === undefined)) warnings.push(message);
    };
  }
  const fresh = analysis.files.filter(({ type }) => type === "LIGHT");
  const found = await findTargets(analysis.folder, fresh, known, warnUnless("target"));
  const placed = found.flatMap(({ name, lights }) =>
    lights.map((light) => ({ light, name: (!light.stack && chosen(light)?.target) || name })),
  );
  const stacks = new Map<FrameInfo, StackName>();
  for (const members of groupBy(placed, ({ name }) => foldName(name))) {
    const [{ name }] = members;
    const target = { name, lights: members.map(({ light }) => light) };
    for (const [light, settled] of settleFilters(target, warnUnless("filter"))) {
      const { filter = settled } = chosen(light) ?? {};
      stacks.set(light, { target: name, filter });
    }
  }
  const files = analysis.files.map((file) => (stacks.has(file) ? { ...file, stack: stacks.get(file) } : file));
  return { ...analysis, files, warnings };
}
