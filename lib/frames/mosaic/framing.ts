import { invert, mapPoint } from "../../formats/geometry/affine";
import type { Size } from "../../formats/image";
import { middleOf } from "../../imaging/mosaic/projection";
import type { Affine } from "../../imaging/transform";

/** How far apart two framings of one field may be centred, as a share of each side. A mosaic's panels are further. */
export const MOST_OFFSET = 0.4;

/** How far one frame's middle lies from the other's, as a share of the side of whichever shows more sky. */
export function offsetBetween(first: Size, second: Size, toSecond: Affine): number {
  function offsetIn(size: Size, map: Affine, other: Size): number {
    const { x, y } = mapPoint(map, middleOf(other));
    return Math.max(Math.abs(x / size.width - 0.5), Math.abs(y / size.height - 0.5));
  }
  return Math.min(offsetIn(second, toSecond, first), offsetIn(first, invert(toSecond), second));
}
