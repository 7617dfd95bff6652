import type { Point } from "../formats/geometry/affine";

const DIRECTIONS: Record<string, Point> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};
const SHIFTED_STEPS = 5;

type Press = Pick<KeyboardEvent, "key" | "shiftKey" | "altKey" | "ctrlKey" | "metaKey">;

/** How far an arrow key moves a handle, with y downwards. Shift goes further, and other modifiers are the browser's. */
export function arrowOf({ key, shiftKey, altKey, ctrlKey, metaKey }: Press, step: number): Point | undefined {
  const direction = DIRECTIONS[key];
  if (!direction || altKey || ctrlKey || metaKey) return undefined;
  const length = shiftKey ? SHIFTED_STEPS * step : step;
  return { x: direction.x * length, y: direction.y * length };
}
