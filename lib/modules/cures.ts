// How a module tells the review what it can do about a fault in the finished picture.

import type { Measurements } from "../decision";
import type { DiscQuality } from "../imaging/disc-quality";
import type { PictureQuality } from "../imaging/picture-quality";

type Quality = Partial<PictureQuality & DiscQuality>;

export type Findings = {
  quality: Quality;
  /** What the step measured when it ran. */
  metrics: Measurements;
  /** Whether a value would meet the target of the measure that is at fault. */
  meetsTarget(value: number): boolean;
};

/** Among all modules' cures for a fault, the lowest `turn` is tried first. */
export type Cure = { turn: number } & (
  | { kind: "use" }
  | { kind: "set"; parameter: string; value: string | boolean; along: Record<string, number> }
  | { kind: "reset"; parameters: string[] }
  | { kind: "move"; parameter: string; next(present: number, findings: Findings): number }
);

export type Cures = { [Fault in keyof Quality]?: Cure[] };

/** Adds the step, or turns it on. */
export function use(turn: number): Cure {
  return { turn, kind: "use" };
}

/** `along` holds values that suit the new one. They go to parameters that were not set by hand. */
export function set(
  turn: number,
  parameter: string,
  value: string | boolean,
  along: Record<string, number> = {},
): Cure {
  return { turn, kind: "set", parameter, value, along };
}

/** Hands what was set by hand back to the module. */
export function reset(turn: number, ...parameters: string[]): Cure {
  return { turn, kind: "reset", parameters };
}

/** A `next` that gives the present value proposes nothing. */
export function move(turn: number, parameter: string, next: (present: number, findings: Findings) => number): Cure {
  return { turn, kind: "move", parameter, next };
}

export function halve(turn: number, parameter: string): Cure {
  return move(turn, parameter, (present) => present / 2);
}
