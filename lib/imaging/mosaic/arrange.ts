// Finds which panels share stars, and lays them out on one plane.
import {
  type Affine,
  chain,
  cornersOf,
  invert,
  mapPoint,
  shiftBy,
  UNMOVED,
  zoomOf,
} from "../../formats/geometry/affine";
import type { Rect } from "../../formats/image";
import { grow, wholeOf } from "../rect";
import { createMatcher, type StarField } from "../star-matching";
import { median } from "../statistics";
import { affineOver, type Point } from "../transform";
import { fitSimilarity } from "../transform-fit";
import { type Arrangement, adjustPanels, type Link, missesOf } from "./adjust";
import { FLAT_OPTICS, middleOf } from "./projection";

/** `members` are the indices of the panels that hang together, in the order of `poses`. */
export type Layout = Arrangement & { members: number[]; overlaps: number; placedByWcs: number; errorPx: number };

/** Two panels' stars are matched as far as this beyond their expected overlap, as a share of the long side. */
const SEARCH_MARGIN = 0.04;
/** A narrow overlap is looked for among the stars of this outer share of each side. */
const EDGE_SHARE = 0.22;
const EDGE_STARS = 80;
const FEWEST_SHARED = 5;
const MOST_TIES = 120;

function within(field: StarField, { x, y, width, height }: Rect, map: Affine = UNMOVED): StarField {
  const holds = (at: Point): boolean => at.x >= x && at.y >= y && at.x < x + width && at.y < y + height;
  return { ...field, stars: field.stars.filter((star) => holds(mapPoint(map, star))) };
}

function sharedStars(first: StarField, second: StarField): Link["ties"] | undefined {
  if (Math.min(first.stars.length, second.stars.length) < FEWEST_SHARED) return undefined;
  const pairs = createMatcher(first, "auto")(second)?.pairs;
  return pairs?.slice(0, MOST_TIES).map(({ reference, frame }) => ({ first: reference, second: frame }));
}

/** Left, top, right and bottom. */
function edgesOf(field: StarField): StarField[] {
  const { width, height } = field;
  const [across, down] = [width, height].map((side) => (1 - EDGE_SHARE) * side);
  return [
    { x: -across, y: 0 },
    { x: 0, y: -down },
    { x: across, y: 0 },
    { x: 0, y: down },
  ].map((corner) => ({ ...field, stars: within(field, { ...corner, width, height }).stars.slice(0, EDGE_STARS) }));
}

/** An edge meets the opposite edge of its neighbour, or the same one after a meridian flip. */
export function sharedAtEdges(first: StarField, second: StarField): Link["ties"] | undefined {
  const [own, other] = [edgesOf(first), edgesOf(second)];
  for (const turn of [2, 0]) {
    for (const [side, edge] of own.entries()) {
      const ties = sharedStars(edge, other[(side + turn) % 4]);
      if (ties) return ties;
    }
  }
  return undefined;
}

function similarityOf(ties: { from: Point; to: Point }[]): Affine {
  const star = { flux: 1, fwhmPx: 1, roundness: 1, significance: 1 };
  const pairs = ties.map(({ from, to }) => ({ reference: { ...from, ...star }, frame: { ...to, ...star } }));
  return affineOver(fitSimilarity(pairs), { x: 0, y: 0, width: 2, height: 2 });
}

/** Matches only the stars that are expected in the overlap. `across` takes the first's pixels to the second's. */
function sharedInOverlap(first: StarField, second: StarField, across: Affine): Link["ties"] | undefined {
  const reachOf = (field: StarField): Rect => grow(wholeOf(field), SEARCH_MARGIN * Math.max(field.width, field.height));
  return sharedStars(within(first, reachOf(second), across), within(second, reachOf(first), invert(across)));
}

/** Just enough links to join all panels that can be joined. The surer ways of finding one are tried first. */
function spanningLinks(panels: StarField[], byWcs: Link[]): { links: Link[]; groups: number[] } {
  let groups = panels.map((_, index) => index);
  const links: Link[] = [];
  const byStars =
    (search: typeof sharedStars) =>
    (first: number, second: number): Link | undefined => {
      const ties = search(panels[first], panels[second]);
      return ties && { first, second, by: "stars", ties };
    };
  const solved = (first: number, second: number): Link | undefined =>
    byWcs.find((link) => link.first === first && link.second === second);
  function whereSolved(first: number, second: number): Link | undefined {
    const ties = solved(first, second)?.ties.map((tie) => ({ from: tie.first, to: tie.second }));
    return ties && byStars((a, b) => sharedInOverlap(a, b, similarityOf(ties)))(first, second);
  }
  for (const find of [whereSolved, byStars(sharedStars), solved, byStars(sharedAtEdges)]) {
    // Panels that were taken one after the other are the likeliest neighbours.
    for (let gap = 1; gap < panels.length; gap++) {
      for (let first = 0; first + gap < panels.length; first++) {
        const [kept, joined] = [groups[first], groups[first + gap]];
        const link = kept === joined ? undefined : find(first, first + gap);
        if (!link) continue;
        links.push(link);
        groups = groups.map((group) => (group === joined ? kept : group));
      }
    }
  }
  return { links, groups };
}

/** From each panel's pixels to the anchor's, link by link. The anchor comes first. */
function chainFrom(anchor: number, links: Link[]): Map<number, Affine> {
  const maps = new Map([[anchor, UNMOVED]]);
  for (const [panel, map] of maps) {
    for (const link of links) {
      const [near, far] = link.first === panel ? (["first", "second"] as const) : (["second", "first"] as const);
      if (link[near] !== panel || maps.has(link[far])) continue;
      maps.set(link[far], chain(similarityOf(link.ties.map((tie) => ({ from: tie[far], to: tie[near] }))), map));
    }
  }
  return maps;
}

/** Once the panels lie roughly in place, each overlap is matched on its own stars alone. */
function overlapLinks(panels: StarField[], maps: Affine[]): Link[] {
  return panels.flatMap((a, first) =>
    panels.flatMap((b, second): Link[] => {
      if (second <= first) return [];
      const ties = sharedInOverlap(a, b, chain(maps[first], invert(maps[second])));
      return ties ? [{ first, second, by: "stars", ties }] : [];
    }),
  );
}

/**
 * Lays out the group of linked panels that holds the most frames. Its largest panel sets the mosaic's scale and angle.
 * `byWcs` holds what headers say of pairs of panels, the lower index first.
 */
export function arrangePanels(fields: StarField[], frameCounts: number[], byWcs: Link[]): Layout {
  const { links: tree, groups } = spanningLinks(fields, byWcs);
  const framesWith = (panel: number): number =>
    frameCounts.reduce((total, count, other) => total + (groups[other] === groups[panel] ? count : 0), 0);
  const [anchor] = [...fields.keys()].sort((a, b) => framesWith(b) - framesWith(a) || frameCounts[b] - frameCounts[a]);
  const placed = chainFrom(anchor, tree);
  const [members, maps] = [[...placed.keys()], [...placed.values()]];
  const panels = members.map((index) => fields[index]);

  const matched = overlapLinks(panels, maps);
  const isMatched = ({ first, second }: Link): boolean =>
    matched.some((link) => link.first === Math.min(first, second) && link.second === Math.max(first, second));
  const others = [...tree.filter(({ by }) => by === "stars"), ...byWcs]
    .filter(({ first, second }) => placed.has(first) && placed.has(second))
    .map((link) => ({ ...link, first: members.indexOf(link.first), second: members.indexOf(link.second) }))
    .filter((link) => !isMatched(link));
  const byStars = [...matched, ...others.filter(({ by }) => by === "stars")];
  // A header is asked only about panels that no chain of stars joins.
  const needed = others.filter(({ by, first, second }) => by === "wcs" && !chainFrom(first, byStars).has(second));

  const corners = panels.flatMap((panel, at) => cornersOf(wholeOf(panel)).map((corner) => mapPoint(maps[at], corner)));
  const [x, y] = (["x", "y"] as const).map((axis) => {
    const places = corners.map((corner) => corner[axis]);
    return -(Math.min(...places) + Math.max(...places)) / 2;
  });
  const poses = maps.map((map, at) => ({
    ...mapPoint(chain(map, shiftBy({ x, y })), middleOf(panels[at])),
    ...{ turnRad: Math.atan2(map.yx, map.xx), logScale: Math.log(zoomOf(map)), stretch: 0, shear: 0 },
  }));
  const arrangement = adjustPanels(panels, { poses, optics: FLAT_OPTICS }, [...byStars, ...needed]);
  return {
    ...arrangement,
    members,
    overlaps: byStars.length,
    placedByWcs: members.length - Math.max(...members.map((_, at) => chainFrom(at, byStars).size)),
    errorPx: median(missesOf(panels, arrangement, byStars)),
  };
}
