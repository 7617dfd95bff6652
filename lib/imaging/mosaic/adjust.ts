// Moves all panels at once until the points that they share fall together, so that no error piles up around a loop.
import type { Size } from "../../formats/image";
import { median, sum } from "../statistics";
import type { Point } from "../transform";
import { createEquations, type Term } from "./equations";
import { type Optics, type Pose, toMosaic } from "./projection";

/** Two panels by their index, and places in each that show the same sky. */
export type Link = { first: number; second: number; by: "stars" | "wcs"; ties: { first: Point; second: Point }[] };
export type Arrangement = { poses: Pose[]; optics: Optics };

/** How far a tie may be off. A header's solution gives way wherever there are stars. */
const TIE_ERROR_PX = { stars: 0.15, wcs: 3 };
const ROUNDS = 8;
const POSE_KEYS = ["x", "y", "turnRad", "logScale", "stretch", "shear"] as const;
const OPTICS_KEYS = ["curvature", "radial"] as const;
type Key = (typeof POSE_KEYS)[number] | (typeof OPTICS_KEYS)[number];

/** How far each unknown is expected to move a panel's corner in a round, as a share of its distance from the middle. */
const HELD = 1e-9;
const RIGID = { x: 1, y: 1, turnRad: 1, logScale: HELD, stretch: HELD, shear: HELD, curvature: HELD, radial: HELD };
const BENT = { ...RIGID, logScale: 1, stretch: 1e-4, shear: 1e-4, curvature: 0.1, radial: 0.01 };
/** Optics and refraction are fitted only where that lowers the squared misses by this factor. */
const WORTH_BENDING = 1.25;

function missOf(sizes: Size[], { poses, optics }: Arrangement, link: Link, tie: Link["ties"][number]): Point {
  const a = toMosaic(sizes[link.first], poses[link.first], optics, tie.first);
  const b = toMosaic(sizes[link.second], poses[link.second], optics, tie.second);
  // In the panels' own pixels, or shrinking the mosaic would pass for a better fit.
  const zoom = Math.exp((poses[link.first].logScale + poses[link.second].logScale) / 2);
  return { x: (a.x - b.x) / zoom, y: (a.y - b.y) / zoom };
}

/** How far apart each tie's two ends lie, in pixels. */
export function missesOf(sizes: Size[], arrangement: Arrangement, links: Link[]): number[] {
  return links.flatMap((link) =>
    link.ties.map((tie) => missOf(sizes, arrangement, link, tie)).map(({ x, y }) => Math.hypot(x, y)),
  );
}

/** Gauss–Newton, with less weight on ties that miss by far more than most. The first panel stays where it is. */
function settle(sizes: Size[], start: Arrangement, links: Link[], freedom: Record<Key, number>): Arrangement {
  const state = structuredClone(start);
  const reach = Math.hypot(sizes[0].width, sizes[0].height) / 2;
  const units: Partial<Record<Key, number>> = { x: reach, y: reach, curvature: reach ** -2, radial: reach ** -2 };
  const unknownsOf = (owner: Partial<Record<Key, number>>, keys: readonly Key[], isHeld: boolean) =>
    keys.map((key) => ({
      spread: isHeld ? HELD : freedom[key],
      move(by: number): void {
        owner[key] = (owner[key] ?? 0) + by * (units[key] ?? 1);
      },
    }));
  const unknowns = [
    ...state.poses.flatMap((pose, panel) => unknownsOf(pose, POSE_KEYS, panel === 0)),
    ...unknownsOf(state.optics, OPTICS_KEYS, false),
  ];
  const indicesOf = (panel: number): number[] => POSE_KEYS.map((_, key) => panel * POSE_KEYS.length + key);
  const shared = OPTICS_KEYS.map((_, key) => unknowns.length - OPTICS_KEYS.length + key);
  const moved = new Float64Array(unknowns.length);
  const nudge = 1e-7;
  for (let round = 0; round < ROUNDS; round++) {
    const equations = createEquations(unknowns.length);
    for (const [index, { spread }] of unknowns.entries()) equations.add([[index, 1]], -moved[index], spread ** -2);
    for (const link of links) {
      const measure = (): Point[] => link.ties.map((tie) => missOf(sizes, state, link, tie));
      const misses = measure();
      const usual = Math.max(TIE_ERROR_PX[link.by], median(misses.map(({ x, y }) => Math.hypot(x, y))));
      const free = [...indicesOf(link.first), ...indicesOf(link.second), ...shared].filter(
        (index) => unknowns[index].spread > HELD,
      );
      const nudged = free.map((index) => {
        unknowns[index].move(nudge);
        const after = measure();
        unknowns[index].move(-nudge);
        return after;
      });
      for (const [tie, miss] of misses.entries()) {
        const weight = TIE_ERROR_PX[link.by] ** -2 / (1 + (miss.x ** 2 + miss.y ** 2) / (2 * usual) ** 2);
        for (const axis of ["x", "y"] as const) {
          const terms = free.map((index, at): Term => [index, (nudged[at][tie][axis] - miss[axis]) / nudge]);
          equations.add(terms, -miss[axis], weight);
        }
      }
    }
    for (const [index, step] of (equations.solve() ?? []).entries()) {
      unknowns[index].move(step);
      moved[index] += step;
    }
  }
  return state;
}

/** `start` is flat. The result is too, unless the ties show the sky's curve, the lens's distortion or another scale. */
export function adjustPanels(sizes: Size[], start: Arrangement, links: Link[]): Arrangement {
  const alike = start.poses.map((pose) => ({ ...pose, logScale: 0 }));
  const rigid = settle(sizes, { ...start, poses: alike }, links, RIGID);
  const bent = settle(sizes, start, links, BENT);
  const costOf = (arrangement: Arrangement): number =>
    sum(
      links.flatMap((link) =>
        missesOf(sizes, arrangement, [link]).map((miss) => Math.log1p((miss / TIE_ERROR_PX[link.by]) ** 2)),
      ),
    );
  return WORTH_BENDING * costOf(bent) < costOf(rigid) ? bent : rigid;
}
