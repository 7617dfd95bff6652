// Where a raw light has reached the camera's limit: in stars, or in the subject's core.
import type { Size } from "../../formats/image";
import { readRegion } from "../../formats/region";
import type { MeasuredFrame } from "../../frames/measure";
import { openFrames } from "../../frames/pixel-source";
import { wholeOf } from "../../imaging/rect";
import { measureLevel, median, sum } from "../../imaging/statistics";
import type { Point } from "../../imaging/transform";
import type { Survey } from "./schema";

/** A camera of fewer bits stops short of full scale. Its limit is the highest value, if this many pixels share it. */
const PLATEAU = { pixels: 5, tolerance: 0.0005 };
const NEAR_LIMIT = 0.98;
/** A star falls away steeply around its clipped middle. A core still has this share of the limit a little way out. */
const CORE_SURROUND = 0.2;

/** A wider patch is no hot pixel. */
const STAR_PATCH_PX = 2;

type Patch = Point & { radiusPx: number };

function limitOf(pixels: Float32Array): number {
  let [top, count] = [0, 0];
  for (const value of pixels) if (value > top) top = value;
  for (const value of pixels) count += +(value >= (1 - PLATEAU.tolerance) * top);
  return count >= PLATEAU.pixels ? top : Math.max(1, top);
}

/** Joins clipped 2×2 cells that touch, so that one clipped colour of a mosaic makes a whole patch. */
function patchesOf(pixels: Float32Array, { width }: Size, level: number): Patch[] {
  const pitch = (width >> 1) + 2;
  const cells = new Set<number>();
  for (let at = 0; at < pixels.length; at++) {
    if (pixels[at] >= level) cells.add(Math.floor(at / width / 2) * pitch + ((at % width) >> 1));
  }
  const patches: Patch[] = [];
  for (const start of cells) {
    const members = [start];
    cells.delete(start);
    for (const cell of members) {
      for (const next of [cell - 1, cell + 1, cell - pitch, cell + pitch]) if (cells.delete(next)) members.push(next);
    }
    patches.push({
      x: (2 * sum(members.map((cell) => cell % pitch))) / members.length + 0.5,
      y: (2 * sum(members.map((cell) => Math.floor(cell / pitch)))) / members.length + 0.5,
      radiusPx: 2 * Math.sqrt(members.length / Math.PI),
    });
  }
  return patches;
}

export async function measureClipping({ frame, stars, measurements }: MeasuredFrame): Promise<Survey["clipping"]> {
  const [{ source }] = (await openFrames([{ ...frame, masters: {} }])).readable;
  const { width, height } = frame;
  const pixels = readRegion(source.layout, frame.planes >> 1, wholeOf(frame));
  const [limit, sky] = [limitOf(pixels), measureLevel(pixels).median];
  const patches = patchesOf(pixels, frame, NEAR_LIMIT * limit);
  const fwhmPx = measurements.fwhm_px ?? 3;
  function isCore({ x, y, radiusPx }: Patch): boolean {
    const reach = 1.5 * radiusPx + fwhmPx;
    const around = Array.from({ length: 24 }, (_, step) => {
      const [column, row] = [x + reach * Math.cos(step), y + reach * Math.sin(step)].map(Math.round);
      return column >= 0 && column < width && row >= 0 && row < height ? pixels[row * width + column] : Number.NaN;
    });
    return radiusPx > fwhmPx && median(around) - sky >= CORE_SURROUND * (limit - sky);
  }
  // A hot pixel is clipped too, but no star lies on it.
  const clipped = stars.filter((star) =>
    patches.some(({ x, y, radiusPx }) => Math.hypot(x - star.x, y - star.y) < radiusPx + 1),
  );
  return {
    stars: Math.max(measurements.star_count, stars.length),
    // In a rich field more stars may be clipped than were measured.
    clippedStars: Math.max(clipped.length, patches.filter(({ radiusPx }) => radiusPx > STAR_PATCH_PX).length),
    coreWidthPx: Math.round(2 * patches.filter(isCore).reduce((most, { radiusPx }) => Math.max(most, radiusPx), 0)),
  };
}
