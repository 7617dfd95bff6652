// What a crop can do once the image is solved: put north at the top, and find an object by its name.
import { DEGREE, fromPlane, isMirrored, toPixel, toSky } from "../../formats/geometry/projection";
import { readWcs } from "../../formats/geometry/wcs";
import type { Rect } from "../../formats/image";
import { intersect } from "../../imaging/rect";
import { findObject, titleOf } from "../../sky/catalogues/objects";
import { ellipseOf, middleOf } from "../../sky/field";
import type { PlanContext } from "../filters/contract";
import { booleanParameter, textParameter } from "../parameters";

/** So small a turn is not worth resampling every pixel for. */
const NEAR_ENOUGH_DEG = 0.3;
const NEEDS_SOLVING = "Put a Plate solve step before the crop, and see that it succeeds.";

export const skyParameters = {
  object: textParameter({
    label: "Crop to an object",
    help: "Keeps only this catalogued object, such as M 32 or Iris Nebula, with some sky around it; the image must be solved.",
    default: "",
    parse(name) {
      if (name.trim() && !findObject(name))
        throw new Error(`expected a Messier, NGC or IC number or a common name, but got ${JSON.stringify(name)}`);
    },
  }),
  north_up: booleanParameter({
    label: "North up",
    help: "Turns a solved image so that north is at the top and east at the left, in place of Rotation and Flip.",
    default: false,
  }),
};

/** The turn and the flip that do it. Nothing for an image that is not solved. */
export function turnToNorth({ cards, size, decide, warn }: PlanContext): {
  rotate?: number;
  flip?: "horizontal" | "none";
} {
  const wcs = readWcs(cards);
  if (!wcs) {
    warn(`The image has no position on the sky, so north is not known. ${NEEDS_SOLVING}`);
    return {};
  }
  const middle = middleOf(size);
  const north = toPixel(wcs, fromPlane(toSky(wcs, middle), { x: 0, y: 0.01 }));
  const exact = Number((Math.atan2(middle.x - north.x, middle.y - north.y) / DEGREE).toFixed(2));
  const square = 90 * Math.round(exact / 90) || 0;
  const mirrored = isMirrored(wcs);
  const rotate = decide({
    parameter: "rotate",
    value: Math.abs(exact - square) < NEAR_ENOUGH_DEG ? square : exact,
    reason: `North lay ${Math.abs(exact)}° ${exact < 0 ? "clockwise" : "anticlockwise"} from the top.${mirrored ? " The image was mirrored, so it is flipped too." : ""}`,
    evidence: { north_deg: exact, mirrored },
  });
  return { rotate, flip: mirrored ? "horizontal" : "none" };
}

/** The part of `room` that holds the object. If it `willTurn`, that is a square, whose corners the turn may trim. */
export function boundsOfObject(
  name: string,
  room: Rect,
  willTurn: boolean,
  { cards, warn }: PlanContext,
): Rect | undefined {
  const [wcs, object] = [readWcs(cards), findObject(name)];
  if (!wcs || !object) {
    warn(`The image has no position on the sky, so ${name} cannot be found in it. ${NEEDS_SOLVING}`);
    return undefined;
  }
  const { x, y, major, minor, angleRad } = ellipseOf(object, wcs);
  const [cos, sin, short] = [Math.cos(angleRad), Math.sin(angleRad), willTurn ? major : minor];
  const [across, down] = [Math.hypot(major * cos, short * sin), Math.hypot(major * sin, short * cos)].map(Math.ceil);
  const bounds = { x: Math.round(x) - across, y: Math.round(y) - down, width: 2 * across + 1, height: 2 * down + 1 };
  const inside = Number.isFinite(x + across) ? intersect(bounds, room) : undefined;
  if (!inside) warn(`${titleOf(object)} lies outside the picture, so it was not cropped to that.`);
  return inside ?? undefined;
}
