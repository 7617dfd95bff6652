// Calibrated rectangles of frames, as images. One image is filled again and again, which spares page faults.
import { floatsAt, withScratch } from "../../compute/memory";
import type { Image, Rect, Size } from "../../formats/image";
import { blankImage, planesOf } from "../../imaging/planes";
import { intersect, relativeTo, wholeOf } from "../../imaging/rect";
import { reflect } from "../../imaging/tiling";
import { calibratedRaster, prepareWindows } from "../frame-window";
import type { PixelSource } from "../pixel-source";

/** `area` starts on a Bayer cell, and may reach beyond the frame. `gain` scales what lies above `sky`. */
export type AreaRequest = { source: PixelSource; area: Rect; gain: number; sky: number };

/** `covered` is the part of the image that is real. The rest is its mirror image. */
export type Area = { image: Image; covered: Rect };

function mirrorBeyond(pixels: Float32Array, { width, height }: Size, inner: Rect): void {
  for (let row = inner.y * width; row < (inner.y + inner.height) * width; row += width) {
    const first = row + inner.x;
    for (let x = -inner.x; x < 0; x++) pixels[first + x] = pixels[first + reflect(x, inner.width)];
    for (let x = inner.width; x < width - inner.x; x++) pixels[first + x] = pixels[first + reflect(x, inner.width)];
  }
  for (let y = 0; y < height; y++) {
    const from = inner.y + reflect(y - inner.y, inner.height);
    if (from !== y) pixels.copyWithin(y * width, from * width, (from + 1) * width);
  }
}

/**
 * The areas are all of one size. The reader lasts until the enclosing `withScratch` ends, and each image until the next
 * is read. It gives null for an area that misses its frame.
 */
export function createAreaReader(requests: AreaRequest[]): (request: AreaRequest) => Area | null {
  const insideOf = ({ source, area }: AreaRequest): Rect | null => intersect(area, wholeOf(source.layout));
  const load = prepareWindows(
    requests.flatMap((request) => {
      const rect = insideOf(request);
      return rect ? { source: request.source, rect } : [];
    }),
  );
  const { width, height } = requests[0].area;
  const image = blankImage(width, height, requests[0].source.layout.planes);
  return (request) => {
    const { source, area, gain, sky } = request;
    const rect = insideOf(request);
    if (!rect) return null;
    const covered = relativeTo(rect, area);
    const levels = { gains: [gain, gain, gain], offsets: [0, 1, 2].map(() => sky * (gain - 1)) };
    const mayHaveHoles = source.layout.sample.startsWith("f") || source.layout.blank !== undefined;
    withScratch(() => {
      const window = load({ source, rect });
      for (const [plane, pixels] of planesOf(image).entries()) {
        const { address, stride } = calibratedRaster(window, plane, rect, levels);
        for (let y = 0; y < rect.height; y++) {
          pixels.set(floatsAt(address + y * stride, rect.width), (covered.y + y) * width + covered.x);
        }
        if (mayHaveHoles) for (let i = 0; i < pixels.length; i++) if (!Number.isFinite(pixels[i])) pixels[i] = sky;
        mirrorBeyond(pixels, image, covered);
      }
    });
    return { image, covered };
  };
}

/**
 * Turns a colour image's first plane into its brightness, with the weights that smoothing gives a mosaic's colours, and
 * returns that plane. A mosaic stays as it is.
 */
export function toBrightness(image: Image): Image {
  const [red, green, blue] = planesOf(image);
  if (blue) for (let i = 0; i < red.length; i++) red[i] = 0.25 * (red[i] + blue[i]) + 0.5 * green[i];
  return { ...image, planes: 1, data: red };
}
