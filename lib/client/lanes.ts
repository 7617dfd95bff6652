import type { Step } from "../workflow/schema";

/** How to draw one step's row of the graph. Lanes are columns, counted from the left. */
export type LaneRow = {
  lane: number;
  /** The lanes that bring this step its inputs. */
  from: number[];
  /** The lanes that pass by on their way to later steps. */
  through: number[];
  continues: boolean;
};

function feeds(earlier: Step, later: Step): boolean {
  return earlier.outputs.some((output) => later.inputs.some(({ path }) => `${path}/`.startsWith(`${output.path}/`)));
}

/** A step's result holds a lane until its last reader, which takes the lane over. */
export function layOutLanes(steps: Step[]): LaneRow[] {
  const holders: ({ step: Step; lastReader: number } | undefined)[] = [];
  const lanesWhere = (test: (holder: { step: Step; lastReader: number }) => boolean): number[] =>
    holders.flatMap((holder, lane) => (holder && test(holder) ? lane : []));
  return steps.map((step, index) => {
    const from = lanesWhere((holder) => feeds(holder.step, step));
    const ending = lanesWhere(({ lastReader }) => lastReader === index);
    for (const lane of ending) holders[lane] = undefined;
    const through = lanesWhere(() => true);
    const lane = ending[0] ?? [...holders, undefined].indexOf(undefined);
    const lastReader = steps.findLastIndex((other) => feeds(step, other));
    if (lastReader > index) holders[lane] = { step, lastReader };
    return { lane, from, through, continues: lastReader > index };
  });
}

/** The folder under processed/ that a step writes to, which names its branch. */
export function branchNameOf(step: Step): string | undefined {
  const parts = step.outputs[0]?.path.split("/") ?? [];
  return parts.length > 2 ? parts[1] : undefined;
}
