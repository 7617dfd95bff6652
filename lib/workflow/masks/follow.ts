// Keeps each mask with its step, whichever edit has moved or removed one of them.
import { MASK_INPUT } from "../../modules/info";
import { MODULES } from "../../modules/registry";
import { mainInput, producerOf } from "../graph";
import { redirect } from "../outputs";
import { isSameStep } from "../records";
import type { Step } from "../schema";
import { isMask, maskOf, readersOf } from "./links";

function sourceOf(step: Step): string | undefined {
  return mainInput(step, MODULES)?.path;
}

function disconnected(steps: Step[], gone: Step): Step[] {
  const isLost = (path: string): boolean => Boolean(producerOf([gone], path)) && !producerOf(steps, path);
  return steps.map((step) => ({
    ...step,
    inputs: step.inputs.filter(({ name, path }) => name !== MASK_INPUT || !isLost(path)),
  }));
}

function follow(before: Step[], steps: Step[], old: Step): Step[] {
  const mask = steps.find((step) => isSameStep(step, old));
  if (!mask) return disconnected(steps, old);
  const [[oldOwner], readers] = [readersOf(before, old), readersOf(steps, mask)];
  const others = steps.filter((step) => step !== mask);
  if (oldOwner && readers.length === 0) return others;
  const [owner] = readers;
  // One that is shared, or made from another picture than its step's, stays where the user has put it.
  if (!oldOwner || readers.length > 1 || maskOf(steps, owner, MODULES) !== mask) return steps;
  const isRewired = sourceOf(mask) !== sourceOf(old) && sourceOf(owner) === sourceOf(oldOwner);
  const [from, to] = [sourceOf(mask), mainInput(owner, MODULES)];
  if (isRewired || sourceOf(old) !== sourceOf(oldOwner) || !from || !to) return steps;
  return others.toSpliced(others.indexOf(owner), 0, redirect(mask, from, to));
}

/**
 * The steps `after` an edit, with every mask just before its step and reading what that reads. A mask goes when its last
 * step does, and a step whose mask has gone acts everywhere.
 */
export function withMasksInPlace(before: Step[], after: Step[]): Step[] {
  return before.filter((step) => isMask(step, MODULES)).reduce((steps, old) => follow(before, steps, old), after);
}
