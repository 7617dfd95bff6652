// How much the sky's slope changed through the night, as a share of the sky for each pixel across and down.
import type { Card } from "../image";
import type { Affine } from "./affine";

type Change = { x: number; y: number };

export const SKY_CHANGE_KEYWORDS = ["SKYCHNGX", "SKYCHNGY"];

export function skyChangeOf(cards: readonly Card[]): Change {
  const [x, y] = SKY_CHANGE_KEYWORDS.map(
    (name) => Number(cards.findLast(({ keyword }) => keyword === name)?.value) || 0,
  );
  return { x, y };
}

export function skyChangeCards({ x, y }: Change): Card[] {
  return [x, y].map((value, axis) => ({
    keyword: SKY_CHANGE_KEYWORDS[axis],
    value: Number(value.toPrecision(3)),
    comment: "[1/px] Spread of the frames' sky slopes",
  }));
}

export function moveSkyChange({ x, y }: Change, { xx, xy, yx, yy }: Affine): Change {
  return { x: Math.hypot(xx * x, yx * y), y: Math.hypot(xy * x, yy * y) };
}
