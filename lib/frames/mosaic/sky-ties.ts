// What the panels' own solutions say about a mosaic: where they lie against each other, and where it lies on the sky.
import { type Affine, mapPoint, shiftBy } from "../../formats/geometry/affine";
import {
  fromPlane,
  isMirrored,
  type SkyPoint,
  scaleArcsecOf,
  separationDeg,
  skyPointOf,
  toPixel,
  toPlane,
  toSky,
  type Vector,
  vectorOf,
  type Wcs,
} from "../../formats/geometry/projection";
import type { Size } from "../../formats/image";
import type { Link } from "../../imaging/mosaic/adjust";
import { middleOf } from "../../imaging/mosaic/projection";
import { wholeOf } from "../../imaging/rect";
import { sum } from "../../imaging/statistics";
import type { Point } from "../../imaging/transform";
import { affineThrough, samplePoints } from "../regrid";

/** For the upright pixels of a panel's reference frame. */
export type Solution = Size & { wcs: Wcs };

/** Panels whose middles lie further apart than this many diagonals are no neighbours. */
const NEIGHBOURS_WITHIN = 1.1;
/** A header that misses its place in the mosaic by more than this is stale, or only the mount's guess. */
const TRUSTED_WITHIN_PX = 5;

export function areNeighbours(first: Solution, second: Solution): boolean {
  const [a, b] = [first, second].map((each) => toSky(each.wcs, middleOf(each)));
  const diagonals = [first, second].map(({ width, height, wcs }) => Math.hypot(width, height) * scaleArcsecOf(wcs));
  const isNear = 3600 * separationDeg(a, b) <= (NEIGHBOURS_WITHIN * sum(diagonals)) / 2;
  return isNear && isMirrored(first.wcs) === isMirrored(second.wcs);
}

export function wcsLinks(solutions: (Solution | undefined)[]): Link[] {
  return solutions.flatMap((a, first) =>
    solutions.flatMap((b, second): Link[] => {
      if (!a || !b || second <= first || !areNeighbours(a, b)) return [];
      // Distortion terms mean nothing beyond their own frame.
      const beyond = { ...b.wcs, sip: [] };
      const ties = samplePoints(wholeOf(a)).map((at) => ({ first: at, second: toPixel(beyond, toSky(a.wcs, at)) }));
      return ties.every((tie) => Number.isFinite(tie.second.x)) ? [{ first, second, by: "wcs", ties }] : [];
    }),
  );
}

type Tie = { pixel: Point; sky: SkyPoint };

function solutionThrough(ties: Tie[], reference: Point): Wcs {
  const vectors = ties.map(({ sky }) => vectorOf(sky));
  let centre = skyPointOf([0, 1, 2].map((axis) => sum(vectors.map((vector) => vector[axis]))) as Vector);
  const toPlaneMap = (): Affine =>
    affineThrough(
      ties.map(({ pixel }) => pixel),
      ties.map(({ sky }) => toPlane(centre, sky)),
    );
  for (let round = 0; round < 4; round++) centre = fromPlane(centre, mapPoint(toPlaneMap(), reference));
  return { centre, reference, matrix: { ...toPlaneMap(), x0: 0, y0: 0 }, sip: [] };
}

/**
 * The mosaic's solution, from those of its panels that agree with most others. Each placer takes a panel's pixels to
 * their distance from `reference`, the pixel at which the mosaic touches the sky.
 */
export function mosaicSolution(
  solutions: (Solution | undefined)[],
  placers: ((point: Point) => Point)[],
  reference: Point,
): Wcs | undefined {
  const panels = solutions.flatMap((solution, panel) => {
    if (!solution) return [];
    const tieAt = (at: Point): Tie => ({
      pixel: mapPoint(shiftBy(reference), placers[panel](at)),
      sky: toSky(solution.wcs, at),
    });
    return [{ ties: samplePoints(wholeOf(solution)).map(tieAt), middle: tieAt(middleOf(solution)) }];
  });
  const [agreeing] = panels
    .map(({ ties }) => solutionThrough(ties, reference))
    .map((wcs) =>
      panels.filter(({ middle: { pixel, sky } }) => {
        const { x, y } = toPixel(wcs, sky);
        return Math.hypot(x - pixel.x, y - pixel.y) <= TRUSTED_WITHIN_PX;
      }),
    )
    .sort((a, b) => b.length - a.length);
  const ties = agreeing?.flatMap((panel) => panel.ties) ?? [];
  return ties.length > 0 ? solutionThrough(ties, reference) : undefined;
}
