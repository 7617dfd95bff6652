// Calibrated rectangles of frames, as images. One image is filled again and again, which spares page faults.
import { allocate, floatsAt, kernels, withScratch } from "../../compute/memory";
import type { Image, Rect, Size } from "../../formats/image";
import { blankImage } from "../../imaging/planes";
import type { Raster } from "../../imaging/raster";
import { intersect, relativeTo, wholeOf } from "../../imaging/rect";
import { reflect } from "../../imaging/tiling";
import { calibratedRaster, prepareWindows } from "../frame-window";
import type { PixelSource } from "../pixel-source";

/** `area` starts on a Bayer cell, and may reach beyond the frame. `gain` scales what lies above `sky`. */
export type AreaRequest = { source: PixelSource; area: Rect; gain: number; sky: number };

/** `covered` is the part of the image that is real. The rest is its mirror image. */
export type Area = { image: Image; covered: Rect };

/** The brightness in red, green and blue: the weights that smoothing gives a mosaic's colours. */
export const BRIGHTNESS_WEIGHTS = [0.25, 0.5, 0.25];

function mirrorBeyond(pixels: Float32Array, { width, height }: Size, inner: Rect): void {
  const columns = new Int32Array(width - inner.width).map((_, index) =>
    index < inner.x ? index : index + inner.width,
  );
  const mirrored = columns.map((x) => inner.x + reflect(x - inner.x, inner.width));
  for (let row = inner.y * width; row < (inner.y + inner.height) * width; row += width) {
    for (let i = 0; i < columns.length; i++) pixels[row + columns[i]] = pixels[row + mirrored[i]];
  }
  for (let y = 0; y < height; y++) {
    const from = inner.y + reflect(y - inner.y, inner.height);
    if (from !== y) pixels.copyWithin(y * width, from * width, (from + 1) * width);
  }
}

function mixIntoFirst([red, green, blue]: Raster[]): Raster {
  const bytes = red.stride * red.height;
  kernels().mix(red.address, BRIGHTNESS_WEIGHTS[0], green.address, BRIGHTNESS_WEIGHTS[1], red.address, bytes);
  kernels().mix(red.address, 1, blue.address, BRIGHTNESS_WEIGHTS[2], red.address, bytes);
  return red;
}

function fillHoles(pixels: Float32Array, level: number): void {
  for (let i = 0; i < pixels.length; i++) if (!Number.isFinite(pixels[i])) pixels[i] = level;
}

/**
 * The areas are all of one size. `wanted` says whether three planes become one; a mosaic stays as it is. The reader lasts
 * until the enclosing `withScratch` ends, and each image until the next is read. It gives null for an area that misses
 * its frame.
 */
export function createAreaReader(
  requests: AreaRequest[],
  wanted: "brightness" | "planes",
): (request: AreaRequest) => Area | null {
  const insideOf = ({ source, area }: AreaRequest): Rect | null => intersect(area, wholeOf(source.layout));
  const load = prepareWindows(
    requests.flatMap((request) => {
      const rect = insideOf(request);
      return rect ? { source: request.source, rect } : [];
    }),
  );
  const { width, height } = requests[0].area;
  const image = blankImage(width, height, wanted === "planes" ? requests[0].source.layout.planes : 1);
  const packed = allocate(4 * width * height);
  return (request) => {
    const { source, area, gain, sky } = request;
    const rect = insideOf(request);
    if (!rect) return null;
    const covered = relativeTo(rect, area);
    const levels = { gains: [gain, gain, gain], offsets: [0, 1, 2].map(() => sky * (gain - 1)) };
    const mayHaveHoles = source.layout.sample.startsWith("f") || source.layout.blank !== undefined;
    withScratch(() => {
      const window = load({ source, rect });
      const stored = window.samples.map((_, plane) => calibratedRaster(window, plane, rect, levels));
      const planes = stored.length === 3 && image.planes === 1 ? [mixIntoFirst(stored)] : stored.slice(0, image.planes);
      for (const [plane, { address, stride }] of planes.entries()) {
        kernels().copyRows(
          address,
          stride,
          packed + 4 * (covered.y * width + covered.x),
          4 * width,
          4 * rect.width,
          rect.height,
        );
        const pixels = floatsAt(packed, width * height);
        if (mayHaveHoles) fillHoles(pixels, sky);
        mirrorBeyond(pixels, image, covered);
        image.data.set(pixels, plane * pixels.length);
      }
    });
    return { image, covered };
  };
}
