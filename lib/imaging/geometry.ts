import { allocate, floatsAt, withScratch } from "../compute/memory";
import type { Image, Rect, Size } from "../formats/image";
import { loadRaster } from "./image-stars";
import { blankImage, planesOf } from "./planes";
import { tilesOf, wholeOf } from "./rect";
import { cutTile } from "./tiling";
import { affineOver, footprintOf, type Transform } from "./transform";
import { blankOutside, WARP_MARGIN_PX, warpTile } from "./warp";

const TILE = { width: 128, height: 64 };

export function cropImage(image: Image, { x, y, width, height }: Rect): Image {
  if (width === image.width && height === image.height) return image;
  const result = blankImage(width, height, image.planes);
  for (let plane = 0; plane < image.planes; plane++) {
    for (let row = 0; row < height; row++) {
      const start = (plane * image.height + y + row) * image.width + x;
      result.data.set(image.data.subarray(start, start + width), (plane * height + row) * width);
    }
  }
  return result;
}

export function joinPlanes(images: Image[]): Image {
  const result = blankImage(images[0].width, images[0].height, images.length);
  for (const [plane, { data }] of images.entries()) result.data.set(data, plane * data.length);
  return result;
}

export function splitPlanes(image: Image): Image[] {
  return planesOf(image).map((data) => ({ ...image, planes: 1, data }));
}

/** A part of an image, and the size of the whole. */
export type Part = { from: Rect; size: Size };

export function wholePart(image: Size): Part {
  return { from: wholeOf(image), size: image };
}

/** Lanczos resampling onto a grid of this size. `ringSlack` is about the noise. What lies outside becomes NaN. */
export function warpImage(image: Image, transform: Transform, size: Size, ringSlack: number): Image {
  const result = blankImage(size.width, size.height, image.planes);
  for (const [plane, source] of splitPlanes(image).entries()) {
    for (const rect of tilesOf(wholeOf(size), TILE)) {
      withScratch(() => {
        const affine = affineOver(transform, rect);
        const footprint = footprintOf(affine, rect, WARP_MARGIN_PX);
        const raster = loadRaster(cutTile(source, footprint), wholeOf(footprint));
        const tile = { ...TILE, address: allocate(4 * TILE.width * TILE.height), planeBytes: 0, planes: 1 };
        warpTile(raster, 0, { ...affine, x0: affine.x0 - footprint.x, y0: affine.y0 - footprint.y }, tile, ringSlack);
        blankOutside(image, affine, tile);
        for (let row = 0; row < Math.min(TILE.height, size.height - rect.y); row++) {
          const pixels = floatsAt(tile.address + 4 * row * TILE.width, Math.min(TILE.width, size.width - rect.x));
          result.data.set(pixels, (plane * size.height + rect.y + row) * size.width + rect.x);
        }
      });
    }
  }
  return result;
}

/** The largest upright rectangle that fits within an image turned by this angle. */
export function turnedSize({ width, height }: Size, radians: number): Size {
  const [sin, cos] = [Math.abs(Math.sin(radians)), Math.abs(Math.cos(radians))];
  const [short, long] = [Math.min(width, height), Math.max(width, height)];
  const whole = (a: number, b: number): Size => ({
    width: Math.max(1, Math.floor(a + 1e-6)),
    height: Math.max(1, Math.floor(b + 1e-6)),
  });
  if (short <= 2 * sin * cos * long + 1e-6) {
    return width >= height ? whole(short / 2 / sin, short / 2 / cos) : whole(short / 2 / cos, short / 2 / sin);
  }
  const cosDouble = cos * cos - sin * sin;
  return whole((width * cos - height * sin) / cosDouble, (height * cos - width * sin) / cosDouble);
}

/** Mitchell and Netravali's cubic, which rings too little to show around stars. */
function cubic(distance: number): number {
  const t = Math.abs(distance);
  if (t < 1) return (7 * t ** 3 - 12 * t * t + 16 / 3) / 6;
  return t < 2 ? ((-7 / 3) * t ** 3 + 12 * t * t - 20 * t + 32 / 3) / 6 : 0;
}

/** Along one axis: the image goes from `full` pixels to `length`. A tile starts at `held`, and `count` are made from `first`. */
type Stretch = { full: number; length: number; held: number; first: number; count: number };

/** How many of the input's pixels the cubic reaches, at this many of them to each of the result's. */
export function resizeMarginPx(zoom: number): number {
  return Math.ceil(2 * Math.max(1, zoom)) + 1;
}

/** Resamples each row to a new length, and writes it as a column, so that two passes resize both sides. */
function resizeAndTranspose(image: Image, { full, length: whole, held, first: start, count: length }: Stretch): Image {
  const { width, height, planes, data } = image;
  const spread = Math.max(1, full / whole);
  const taps = Array.from({ length }, (_, index) => {
    const centre = ((start + index + 0.5) * full) / whole - 0.5;
    const first = Math.max(0, Math.ceil(centre - 2 * spread));
    const count = Math.min(full - 1, Math.floor(centre + 2 * spread)) - first + 1;
    const weights = Float64Array.from({ length: count }, (_, i) => cubic((first + i - centre) / spread));
    const total = weights.reduce((a, b) => a + b);
    return { first: first - held, weights: weights.map((weight) => weight / total) };
  });
  const result = blankImage(height, length, planes);
  for (let row = 0; row < planes * height; row++) {
    const column = Math.floor(row / height) * length * height + (row % height);
    for (let index = 0; index < length; index++) {
      const { first, weights } = taps[index];
      let total = 0;
      for (let i = 0; i < weights.length; i++) total += weights[i] * data[row * width + first + i];
      result.data[column + index * height] = total;
    }
  }
  return result;
}

/** `rect` of the image at the size `to`, from a tile that holds the part `from` of it at the size `size`. */
export function resizeTile(tile: Image, { from, size, rect }: Part & { rect: Rect }, to: Size): Image {
  const across = { full: size.width, length: to.width, held: from.x, first: rect.x, count: rect.width };
  const down = { full: size.height, length: to.height, held: from.y, first: rect.y, count: rect.height };
  return resizeAndTranspose(resizeAndTranspose(tile, across), down);
}

export function resizeImage(image: Image, to: Size): Image {
  return resizeTile(image, { ...wholePart(image), rect: wholeOf(to) }, to);
}

/**
 * Calls `use` with each row of `small`'s plane, stretched bilinearly over `size`. Corners meet corners. With `part`,
 * only that is made, and `y` counts from its top.
 */
export function forEachEnlargedRow(
  small: Image,
  plane: number,
  size: Size,
  use: (row: Float32Array, y: number) => void,
  part: Rect = wholeOf(size),
): void {
  const placeOf = (at: number, from: number, to: number): number => (at * (from - 1)) / Math.max(1, to - 1);
  const widened = new Map<number, Float32Array>();
  function widen(y: number): Float32Array {
    const known = widened.get(y);
    if (known) return known;
    const first = (plane * small.height + y) * small.width;
    const row = new Float32Array(part.width);
    for (let x = 0; x < row.length; x++) {
      const place = placeOf(part.x + x, small.width, size.width);
      const left = small.data[first + Math.floor(place)];
      row[x] = left + (place - Math.floor(place)) * (small.data[first + Math.ceil(place)] - left);
    }
    widened.set(y, row);
    return row;
  }
  const row = new Float32Array(part.width);
  for (let y = 0; y < part.height; y++) {
    const place = placeOf(part.y + y, small.height, size.height);
    const [upper, lower, share] = [widen(Math.floor(place)), widen(Math.ceil(place)), place % 1];
    for (let x = 0; x < row.length; x++) row[x] = upper[x] + share * (lower[x] - upper[x]);
    use(row, y);
  }
}
