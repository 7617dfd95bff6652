// Puts aligned frames on another grid than their reference's, with no second interpolation.
import { invert, mapRect } from "../formats/geometry/affine";
import type { Rect, Size } from "../formats/image";
import { evaluate, fitPolynomial, type Polynomial } from "../imaging/polynomial";
import { areaOf, enclose, intersect, wholeOf } from "../imaging/rect";
import { type Affine, affineOver, applyTransform, IDENTITY, type Point, type Transform } from "../imaging/transform";
import type { Layer } from "./frame-tile";

const SAMPLES_A_SIDE = 9;
const CLOSE_ENOUGH_PX = 0.002;
/** A sky's curve was fitted on the reference. With less of the frame there, only its slope holds beyond. */
const SHARE_FOR_CURVED_SKY = 0.9;

export function samplePoints({ x, y, width, height }: Rect): Point[] {
  const shares = Array.from({ length: SAMPLES_A_SIDE }, (_, index) => index / (SAMPLES_A_SIDE - 1));
  return shares.flatMap((down) => shares.map((across) => ({ x: x + across * width, y: y + down * height })));
}

function fitThrough(points: Point[], values: number[], order: number): Polynomial {
  const observations = points.map((point, index) => ({ ...point, value: values[index], weight: 1 }));
  return fitPolynomial(observations, order) ?? (order > 0 ? fitThrough(points, values, order - 1) : [0]);
}

/** The affine map that comes closest to taking each point `from` to its `to`. */
export function affineThrough(from: Point[], to: Point[]): Affine {
  const [x, y] = (["x", "y"] as const).map((axis) =>
    fitThrough(
      from,
      to.map((point) => point[axis]),
      1,
    ),
  );
  return affineOver({ x, y }, { x: 0, y: 0, width: 2, height: 2 });
}

/** The affine map that takes each point `from` to its `to`, or else the closest cubic. */
export function transformThrough(from: Point[], to: Point[]): Transform {
  const [x, y] = (["x", "y"] as const).map((axis) => {
    const values = to.map((point) => point[axis]);
    const plane = fitThrough(from, values, 1);
    const fits = from.every((at, index) => Math.abs(evaluate(plane, at.x, at.y) - values[index]) < CLOSE_ENOUGH_PX);
    return fits ? plane : fitThrough(from, values, 3);
  });
  return { x, y };
}

/** The pixels of the reference's grid that a frame touches, within the reference or beyond. */
function reachOf(frame: Size, transform: Transform | null | undefined, reference: Size): Rect {
  return mapRect(invert(affineOver(transform ?? IDENTITY, wholeOf(reference))), wholeOf(frame));
}

/** The same for all of the frames together. */
export function wholeAreaOf(frames: (Size & { transform?: Transform })[], reference: Size): Rect {
  return frames.map((frame) => reachOf(frame, frame.transform, reference)).reduce(enclose);
}

/** The layer on a grid of this size, whose pixels lie at `toReference` on the grid that it has now. */
export function regrid(layer: Layer, reference: Size, size: Size, toReference: Transform): Layer {
  const points = samplePoints(wholeOf(size));
  const before = points.map((point) => applyTransform(toReference, point));
  const reach = reachOf(layer.source.layout, layer.transform, reference);
  const shared = intersect(reach, wholeOf(reference)) ?? reach;
  const valuesOf = (surface: Polynomial, at: Point[]): number[] => at.map(({ x, y }) => evaluate(surface, x, y));
  const offsets = layer.offsets.map((surface) => {
    if (surface.length === 1) return surface;
    const known = samplePoints(shared);
    const isTrusted = areaOf(shared) >= SHARE_FOR_CURVED_SKY * areaOf(reach);
    const kept = isTrusted ? surface : fitThrough(known, valuesOf(surface, known), 1);
    return fitThrough(points, valuesOf(kept, before), 3);
  });
  const inFrame = before.map((point) => applyTransform(layer.transform ?? IDENTITY, point));
  return { ...layer, transform: transformThrough(points, inFrame), offsets };
}
