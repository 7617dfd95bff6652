import type { Rect, Size } from "../formats/image";

export function wholeOf({ width, height }: Size): Rect {
  return { x: 0, y: 0, width, height };
}

export function areaOf({ width, height }: Size): number {
  return width * height;
}

/** Null where they do not meet. */
export function intersect(a: Rect, b: Rect): Rect | null {
  const x = Math.max(a.x, b.x);
  const y = Math.max(a.y, b.y);
  const width = Math.min(a.x + a.width, b.x + b.width) - x;
  const height = Math.min(a.y + a.height, b.y + b.height) - y;
  return width > 0 && height > 0 ? { x, y, width, height } : null;
}

export function enclose(a: Rect, b: Rect): Rect {
  const x = Math.min(a.x, b.x);
  const y = Math.min(a.y, b.y);
  const width = Math.max(a.x + a.width, b.x + b.width) - x;
  return { x, y, width, height: Math.max(a.y + a.height, b.y + b.height) - y };
}

/** `rect` in the coordinates of `origin`. */
export function relativeTo(rect: Rect, origin: Rect): Rect {
  return { x: rect.x - origin.x, y: rect.y - origin.y, width: rect.width, height: rect.height };
}

/** Whole tiles that cover the region, row by row; the last ones may reach beyond it. */
export function tilesOf(region: Rect, tile: Size): Rect[] {
  const tiles: Rect[] = [];
  for (let y = region.y; y < region.y + region.height; y += tile.height) {
    for (let x = region.x; x < region.x + region.width; x += tile.width) {
      tiles.push({ x, y, width: tile.width, height: tile.height });
    }
  }
  return tiles;
}

/** Bands of full width that cover the image exactly. */
export function bandsOf({ width, height }: Size, rows: number): Rect[] {
  return Array.from({ length: Math.ceil(height / rows) }, (_, index) => {
    return { x: 0, y: index * rows, width, height: Math.min(rows, height - index * rows) };
  });
}

/** The band with `rows` more above and below, as far as the image goes. */
export function widenBand(band: Rect, rows: number, image: Size): Rect {
  const y = Math.max(0, band.y - rows);
  return { ...band, y, height: Math.min(image.height, band.y + band.height + rows) - y };
}

export function grow({ x, y, width, height }: Rect, marginPx: number): Rect {
  return { x: x - marginPx, y: y - marginPx, width: width + 2 * marginPx, height: height + 2 * marginPx };
}
