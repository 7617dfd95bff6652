// Where a picture lies on the stage.
import { type Affine, chain, fromCoarser, invert, mapRect, shiftBy, zoomOf } from "../formats/geometry/affine";
import type { Rect, Size } from "../formats/image";
import type { Point } from "../imaging/transform";
import { OVERVIEW_PX, TILE_PX } from "../workflow/pixels/schema";

/** The picture's point in the middle of the stage, and the stage's pixels to one of the picture's. */
export type View = Point & { zoom: number };

const MOST_ZOOM = 32;

export function fitted(picture: Size, stage: Size): View {
  const zoom = Math.min(stage.width / picture.width, stage.height / picture.height);
  return { x: picture.width / 2, y: picture.height / 2, zoom };
}

/** Keeps as much of the picture on the stage as will go. */
export function confined({ x, y, zoom }: View, picture: Size, stage: Size): View {
  function centre(wanted: number, length: number, room: number): number {
    const margin = Math.min(length, room / zoom) / 2;
    return Math.max(margin, Math.min(length - margin, wanted));
  }
  return { x: centre(x, picture.width, stage.width), y: centre(y, picture.height, stage.height), zoom };
}

/** The point `anchor` of the picture stays where it is. */
export function zoomed(view: View, wanted: number, anchor: Point, leastZoom: number): View {
  const zoom = Math.max(Math.min(leastZoom, 1), Math.min(MOST_ZOOM, wanted));
  const kept = view.zoom / zoom;
  return { x: anchor.x + (view.x - anchor.x) * kept, y: anchor.y + (view.y - anchor.y) * kept, zoom };
}

/** The picture's rectangle on the stage. It starts on a whole pixel, so that 100% is not blurred. */
export function placeOf({ x, y, zoom }: View, picture: Size, stage: Size): Rect {
  const corner = { x: Math.round(stage.width / 2 - x * zoom), y: Math.round(stage.height / 2 - y * zoom) };
  return { ...corner, width: picture.width * zoom, height: picture.height * zoom };
}

export type Tile = Point & { factor: number; place: Rect };

/** The tiles in sight, or none while the overview is fine enough. `density` is the screen's pixels to the stage's. */
export function tilesInSight(picture: Size, place: Rect, stage: Size, density: number): Tile[] {
  const zoom = place.width / picture.width;
  const factor = 2 ** Math.max(0, Math.floor(-Math.log2(zoom * density)));
  if (zoom < 1 && factor >= Math.ceil(Math.max(picture.width, picture.height) / OVERVIEW_PX)) return [];
  const span = TILE_PX * factor * zoom;
  function cuts(start: number, length: number, room: number): [index: number, from: number, length: number][] {
    const first = Math.max(0, Math.floor(-start / span));
    const count = Math.ceil(Math.min(length, room - start) / span - 1e-9) - first;
    // Neighbours share a rounded edge, so no seam shows.
    const edge = (index: number): number => Math.round(start + Math.min(length, index * span));
    return Array.from({ length: count }, (_, i) => [first + i, edge(first + i), edge(first + i + 1) - edge(first + i)]);
  }
  return cuts(place.y, place.height, stage.height).flatMap(([y, top, height]) =>
    cuts(place.x, place.width, stage.width).map(([x, left, width]) => {
      return { x, y, factor, place: { x: left, y: top, width, height } };
    }),
  );
}

/** From the picture's pixels to the stage's. */
export function toStageOf(picture: Size, place: Rect): Affine {
  return chain(fromCoarser(place.width / picture.width), shiftBy(place));
}

/** The picture's pixels that are on the stage. */
export function partInSight(picture: Size, toStage: Affine, stage: Size): Rect {
  const seen = mapRect(invert(toStage), { x: 0, y: 0, ...stage });
  const [x, y] = [Math.max(0, seen.x), Math.max(0, seen.y)];
  const [right, bottom] = [
    Math.min(picture.width, seen.x + seen.width),
    Math.min(picture.height, seen.y + seen.height),
  ];
  return { x, y, width: Math.max(1, right - x), height: Math.max(1, bottom - y) };
}

/**
 * For a picture that may lie aslant: an upright `room` that holds its part in sight, its `place` in that room, and the
 * CSS `matrix` that lays the room on the stage.
 */
export function layOver(picture: Size, toStage: Affine, stage: Size): { place: Rect; room: Size; matrix: Affine } {
  const zoom = Number(zoomOf(toStage).toFixed(9));
  const part = partInSight(picture, toStage, stage);
  const place = { x: -part.x * zoom, y: -part.y * zoom, width: picture.width * zoom, height: picture.height * zoom };
  // CSS counts from a pixel's corner, and the maps from its centre.
  const [toCentres, toCorners] = [-0.5, 0.5].map((half) => shiftBy({ x: half, y: half }));
  const matrix = chain(toCentres, invert(toStageOf(picture, place)), toStage, toCorners);
  return { place, room: { width: part.width * zoom, height: part.height * zoom }, matrix };
}
