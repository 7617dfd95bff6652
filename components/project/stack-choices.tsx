import type { ReactNode } from "react";
import { formatCount } from "../../lib/client/format";
import type { LightSet, StackOption } from "../../lib/projects/light-sets";
import type { FrameStacks } from "../../lib/projects/schema";
import { Select } from "../ui/select";

function labelOf({ target, filter, joins }: StackOption): string {
  const name = [target, filter].filter(Boolean).join(" · ");
  return joins > 0 ? `With ${formatCount(joins, "light")} of ${name}` : `On their own, as ${name}`;
}

function keyOf({ target, filter }: StackOption): string {
  return JSON.stringify([target, filter]);
}

type Props = { sets: LightSet[]; onChoose: (stacks: FrameStacks) => void };

/** Which stack each set of lights goes to. */
export function StackChoices({ sets, onChoose }: Props): ReactNode {
  function choose({ paths, options }: LightSet, key: string): void {
    const option = options.find((each) => keyOf(each) === key);
    if (!option) return;
    const { target, filter } = option;
    onChoose(Object.fromEntries(paths.map((path) => [path, { target, filter }])));
  }
  return (
    <ul className="divide-y rounded-lg border bg-panel text-xs">
      {sets.map((set) => (
        <li key={set.paths[0]} className="flex min-h-9 flex-wrap items-center justify-between gap-x-3 px-3 py-1">
          <span className="font-medium wrap-anywhere">{set.label}</span>
          {set.options.length > 1 ? (
            <Select
              aria-label={`Stack of ${set.label}`}
              className="max-w-full"
              value={keyOf(set.options[0])}
              options={set.options.map((option) => ({ value: keyOf(option), label: labelOf(option) }))}
              onValueChange={(key) => choose(set, key)}
            />
          ) : (
            <span className="text-muted wrap-anywhere">{labelOf(set.options[0])}</span>
          )}
        </li>
      ))}
    </ul>
  );
}
