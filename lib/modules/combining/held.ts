// Aligning stacks and taking their stars out takes seconds, and a slider must not wait for either again.
import type { Decision } from "../../decision";
import type { Image } from "../../formats/image";
import type { Decider } from "../../recorder";
import { remember } from "../filters/remember";

let imagesSeen = 0;

function serialOf(): number {
  return ++imagesSeen;
}

function emptyShelf(_first: Image, _serials: string): Map<string, { result: unknown; decisions: Decision[] }> {
  return new Map();
}

/** What `work` makes of these images, for as long as the first is held. Its decisions are recorded each time. */
export async function holdFor<Result>(
  images: Image[],
  name: string,
  step: Decider,
  work: (step: Decider) => Result | Promise<Result>,
): Promise<Result> {
  const shelf = remember(images[0], emptyShelf, String(images.map((image) => remember(image, serialOf))));
  const decisions: Decision[] = [];
  const decide: Decider["decide"] = (decision) => {
    decisions.push(decision);
    return decision.value;
  };
  const held = shelf.get(name) ?? { result: await work({ decide }), decisions };
  shelf.set(name, held);
  for (const decision of held.decisions) step.decide(decision);
  return held.result as Result;
}
