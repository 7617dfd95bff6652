// The colours that the bodies of the solar system have in sunlight.

/** The linear light in red and in blue, over that in green. */
export type Tint = { red: number; blue: number };

/** Approximate means over the disc, with sunlight as white. */
export const BODY_TINTS = {
  mercury: { red: 1.08, blue: 0.88 },
  venus: { red: 1.02, blue: 0.92 },
  moon: { red: 1.03, blue: 0.95 },
  mars: { red: 1.55, blue: 0.58 },
  jupiter: { red: 1.09, blue: 0.84 },
  saturn: { red: 1.15, blue: 0.72 },
  uranus: { red: 0.78, blue: 1.08 },
  neptune: { red: 0.66, blue: 1.28 },
} satisfies Record<string, Tint>;
export type Body = keyof typeof BODY_TINTS;

/** Ratios of red to blue. Up to the first, a camera's own imbalance explains much; from the second, it is Mars's colour. */
const RED_OVER_BLUE = { pale: 1.7, ruddy: 2.7 };
/** More red than this over green is the light of a filter, such as Hα, and no cast. */
const FILTERED_RED = 3;

/** The first that is named, so that "Jupiter and a moon" is Jupiter. */
export function bodyNamedIn(text: string): Body | undefined {
  const words = text
    .toLowerCase()
    .replaceAll("lunar", "moon")
    .split(/[^a-z]+/);
  return words.find((word): word is Body => Object.hasOwn(BODY_TINTS, word));
}

/** For an unknown body: no green or magenta, and between neutral and as warm as it was recorded. */
export function plausibleTint(seen: Tint): Tint {
  if (seen.red > FILTERED_RED) return seen;
  const { pale, ruddy } = RED_OVER_BLUE;
  const ratio = Math.min(ruddy, Math.max(1, seen.red / seen.blue));
  const warmth = ratio ** (0.5 + 0.5 * Math.max(0, (ratio - pale) / (ruddy - pale)));
  return { red: warmth ** 0.4, blue: warmth ** -0.6 };
}
