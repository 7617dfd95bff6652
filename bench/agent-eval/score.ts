// Compares what a turn did to the workflow with what it should have done.
import { presentNumber } from "../../lib/agent/builtin/amounts";
import { branchOf } from "../../lib/agent/builtin/branches";
import { describeModule } from "../../lib/modules/module";
import { MODULES } from "../../lib/modules/registry";
import type { Workflow } from "../../lib/workflow/schema";

export type Verdict = "pass" | "miss" | "wrong";
export type Expected = Record<string, string | number | boolean>;
type Fact = { value: unknown; number?: number };
export type Facts = Map<string, Fact>;

/** Keys are `stack`, `stack.method`, `stack/Ha.method`, and `export#2` for a module's second step. */
export function factsOf({ steps }: Workflow): Facts {
  const facts: Facts = new Map();
  for (const step of steps) {
    const stem = [step.module, branchOf(step)].filter(Boolean).join("/");
    let key = stem;
    for (let copy = 2; facts.has(key); copy++) key = `${stem}#${copy}`;
    facts.set(key, { value: step.disabled ? "off" : "on" });
    for (const parameter of MODULES.filter(({ name }) => name === step.module).flatMap(
      (module) => describeModule(module).parameters,
    )) {
      const value = step.parameters[parameter.name] ?? parameter.default;
      const shown = Array.isArray(value) ? value.toSorted().join(" ") : value;
      facts.set(`${key}.${parameter.name}`, { value: shown, number: presentNumber(parameter, step) });
    }
  }
  const order = [...facts.keys()].filter((key) => !key.includes("."));
  return facts.set("order", { value: order.join(" ") });
}

function isMet(wanted: Expected[string], before: Fact | undefined, after: Fact | undefined): boolean {
  if (wanted === "absent") return !after;
  if (wanted === "changed") return before?.value !== after?.value;
  if (wanted !== "up" && wanted !== "down") return after?.value === wanted;
  return Math.sign((after?.number ?? Number.NaN) - (before?.number ?? Number.NaN)) === (wanted === "up" ? 1 : -1);
}

/** A change that was not asked for is wrong. One that was asked for and not made is only a miss. */
export function judge(expected: Expected, before: Facts, after: Facts): { verdict: Verdict; faults: string[] } {
  const stepsIn = (facts: Facts): string => String(facts.get("order")?.value).split(" ").toSorted().join();
  const changed = [...new Set([...before.keys(), ...after.keys()])].filter((key) => {
    // A step that comes or goes brings its parameters and its place with it.
    const [step] = key.split(".");
    if (key === "order" ? stepsIn(before) !== stepsIn(after) : step !== key && before.has(step) !== after.has(step))
      return false;
    return before.get(key)?.value !== after.get(key)?.value;
  });
  const holds = (key: string): boolean => key in expected && isMet(expected[key], before.get(key), after.get(key));
  const wrong = changed.filter((key) => !holds(key));
  const missed = Object.keys(expected).filter((key) => !holds(key) && !wrong.includes(key));
  const faults = [...wrong, ...missed].map(
    (key) => `${key}: expected ${expected[key] ?? "no change"}, got ${after.get(key)?.value}`,
  );
  return { verdict: wrong.length > 0 ? "wrong" : missed.length > 0 ? "miss" : "pass", faults };
}
