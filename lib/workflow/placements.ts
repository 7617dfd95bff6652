// Where each step's picture lies, so that any two can be laid over each other. Browser code imports this file.
import { type Affine, chain, invert, UNMOVED } from "../formats/geometry/affine";
import type { Step } from "./schema";

/** From a picture's pixels to those of each image that it derives from and that derives from none, by that one's path. */
export type Placements = Record<string, Affine>;

/** A step with none on record is its own origin. */
export function placementsOf({ placements, outputs }: Step): Placements {
  return placements ?? { [outputs[0]?.path ?? ""]: UNMOVED };
}

/** The placements of a picture whose pixels lie at `toInput` in another. */
export function placeBehind(toInput: Affine, placements: Placements): Placements {
  return Object.fromEntries(Object.entries(placements).map(([origin, map]) => [origin, chain(toInput, map)]));
}

function directly(from: Placements, to: Placements): Affine | undefined {
  const shared = Object.keys(from).find((origin) => Object.hasOwn(to, origin));
  return shared === undefined ? undefined : chain(from[shared], invert(to[shared]));
}

/** From one picture's pixels to the other's. Two filters' stacks share no origin, but the step that combines them knows both. */
export function mapBetween(from: Placements, to: Placements, steps: Step[]): Affine | undefined {
  for (const bridge of [to, ...steps.map(placementsOf)]) {
    const [there, onward] = [directly(from, bridge), directly(bridge, to)];
    if (there && onward) return chain(there, onward);
  }
  return undefined;
}
