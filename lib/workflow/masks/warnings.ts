// Masks that will not do what they were meant to.
import { roleOf } from "../../modules/info";
import { selectsStars } from "../../modules/mask";
import { type Modules, mainInput } from "../graph";
import { dependentsOf, lineOf } from "../partners";
import type { Step } from "../schema";
import { isMask, maskOf, readersOf } from "./links";

/** The step that brings the stars back, if they have been set aside from what this one reads. */
function awaitedStars(steps: Step[], step: Step, modules: Modules): Step | undefined {
  const line = lineOf(steps, mainInput(step, modules)?.path, modules);
  return line
    .flatMap((earlier) => (earlier.disabled ? [] : dependentsOf(steps, earlier, modules)))
    .find((later) => !line.includes(later));
}

function ownWarnings(steps: Step[], mask: Step, modules: Modules): string[] {
  const [owner] = readersOf(steps, mask);
  if (!owner) return ["no step uses it. Remove it, and give the mask to the step that should act through it."];
  const returning = selectsStars(mask.parameters) && awaitedStars(steps, mask, modules);
  if (!returning) return [];
  const way =
    owner === returning
      ? "Choose another mask."
      : mask.parameters.invert
        ? `${owner.name} spares them without a mask.`
        : `Move ${owner.name} after ${returning.name} to work on them.`;
  return [`the stars are set aside here, so it finds none. ${way}`];
}

export function maskWarnings(steps: Step[], step: Step, modules: Modules): string[] {
  if (isMask(step, modules)) return ownWarnings(steps, step, modules);
  const mask = maskOf(steps, step, modules);
  return mask && !mask.disabled && roleOf(step, modules) === "stretch"
    ? ["outside its mask the picture stays linear, and so nearly black. Mask a later step instead."]
    : [];
}
