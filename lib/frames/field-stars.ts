// Whether two raw lights show the same part of the sky, by their stars.
import { stat } from "node:fs/promises";
import { setImmediate } from "node:timers/promises";
import { separationDeg } from "../formats/geometry/projection";
import type { Image } from "../formats/image";
import { openPixels, readHeader } from "../formats/reader";
import { readRegion } from "../formats/region";
import { findStars } from "../imaging/image-stars";
import { sharedAtEdges } from "../imaging/mosaic/arrange";
import { bandsOf, wholeOf, widenBand } from "../imaging/rect";
import { createMatcher, type StarField } from "../imaging/star-matching";
import { STAR_REACH_PX, type Star } from "../imaging/star-shape";
import { median } from "../imaging/statistics";
import { affineOver, applyTransform } from "../imaging/transform";
import type { FrameInfo } from "./frame";
import { MOST_OFFSET } from "./mosaic/framing";
import { pointingOf } from "./pointing";

const BAND_ROWS = 384;
const STARS_KEPT = 400;
/** Two framings of one field match on this many. The rest are for narrow overlaps. */
const STARS_MATCHED = 150;
/** In diagonals. Frames that point further apart cannot meet, even if the mount is somewhat off. */
const FAR_APART = 3;
/** With fewer, a failed match may only mean cloud or a narrow filter. */
const STARS_TO_DIFFER = 12;
/** A raw frame's clusters of hot pixels are sharper than this, and would match in any two frames of one camera. */
const SHARPEST_FWHM_PX = 1.4;
const MOST_SCALE_DIFFERENCE = 0.1;
const LEVEL_SAMPLES = 2000;
const MOST_REMEMBERED = 200;

/**
 * "adjoining" frames lie side by side at one scale, as a mosaic's panels do, and "overlapping" ones share stars at
 * different scales. "unknown" is for too few stars, or pixels that cannot be read.
 */
export type Likeness = "same" | "adjoining" | "overlapping" | "different" | "unknown";

/** Brings a mosaic's four colours to one sky level, so that it can be searched like a mono frame. */
function levelMosaic({ width, height, data }: Image): void {
  const [columns, rows] = [width >> 1, height >> 1];
  const step = Math.ceil((columns * rows) / LEVEL_SAMPLES);
  const cells = Array.from({ length: (columns * rows) / step }, (_, index) => index * step).map(
    (cell) => 2 * (Math.floor(cell / columns) * width + (cell % columns)),
  );
  const levels = [0, 1, width, width + 1].map((offset) => median(cells.map((at) => data[at + offset])));
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) data[y * width + x] -= levels[2 * (y & 1) + (x & 1)];
  }
}

async function readStars({ path, bayer, row_order }: FrameInfo): Promise<StarField> {
  const layout = await openPixels(path);
  const { width, height, planes } = layout;
  const stars: Star[] = [];
  for (const band of bandsOf(layout, BAND_ROWS)) {
    const rect = widenBand(band, STAR_REACH_PX, layout);
    const image = { width, height: rect.height, planes: 1, data: readRegion(layout, planes >> 1, rect) };
    if (bayer) levelMosaic(image);
    for (const star of findStars(image, Math.ceil((2 * STARS_KEPT * rect.height) / height))) {
      const y = star.y + rect.y;
      if (y < band.y || y >= band.y + band.height || star.fwhmPx < SHARPEST_FWHM_PX) continue;
      stars.push({ ...star, y: row_order === "TOP-DOWN" ? y : height - 1 - y });
    }
    // The web server asks too, and has other requests to answer.
    await setImmediate();
  }
  return { width, height, stars: stars.sort((a, b) => b.flux - a.flux).slice(0, STARS_KEPT) };
}

const remembered = new Map<string, StarField>();

/** Each correction sorts a folder again, so the latest frames' stars are kept. */
async function starsOf(frame: FrameInfo): Promise<StarField> {
  const { size, mtimeMs, ino } = await stat(frame.path);
  const key = JSON.stringify([frame.path, size, mtimeMs, ino, frame.bayer]);
  const field = remembered.get(key) ?? (await readStars(frame));
  remembered.set(key, field);
  for (const old of [...remembered.keys()].slice(0, -MOST_REMEMBERED)) remembered.delete(old);
  return field;
}

/** How many pixels apart the headers point. NaN unless both say so, at one scale. */
async function pointedApartPx(first: FrameInfo, second: FrameInfo): Promise<number> {
  const [a, b] = await Promise.all(
    [first, second].map(async (frame) => pointingOf((await readHeader(frame.path)).cards, frame)),
  );
  if (!a.places[0] || !b.places[0] || !a.scaleArcsec || !b.scaleArcsec) return Number.NaN;
  const isOneScale = Math.abs(a.scaleArcsec / b.scaleArcsec - 1) <= MOST_SCALE_DIFFERENCE;
  return isOneScale ? (3600 * separationDeg(a.places[0], b.places[0])) / a.scaleArcsec : Number.NaN;
}

/** For frames whose brightest stars do not match. */
function meetAtEdges(first: StarField, second: StarField, apartPx: number): boolean {
  const shortSide = Math.min(first.width, first.height, second.width, second.height);
  // These overlap however the camera is turned.
  if (apartPx > MOST_OFFSET * shortSide && apartPx < shortSide) return true;
  return !(apartPx > FAR_APART * Math.hypot(first.width, first.height)) && sharedAtEdges(first, second) !== undefined;
}

function compareFields(first: StarField, second: StarField): Likeness {
  const fewest = Math.min(first.stars.length, second.stars.length);
  const fit = fewest > 0 ? createMatcher(first, "similarity")(second) : null;
  if (!fit) return fewest >= STARS_TO_DIFFER ? "different" : "unknown";
  const { xx, yx } = affineOver(fit.transform, wholeOf(first));
  const centre = applyTransform(fit.transform, { x: first.width / 2, y: first.height / 2 });
  const offset = Math.max(Math.abs(centre.x / second.width - 0.5), Math.abs(centre.y / second.height - 0.5));
  if (Math.abs(Math.hypot(xx, yx) - 1) > MOST_SCALE_DIFFERENCE) return "overlapping";
  return offset <= MOST_OFFSET ? "same" : "adjoining";
}

export async function compareStars(first: FrameInfo, second: FrameInfo): Promise<Likeness> {
  try {
    const fields = [await starsOf(first), await starsOf(second)];
    const [own, other] = fields.map((field) => ({ ...field, stars: field.stars.slice(0, STARS_MATCHED) }));
    const likeness = compareFields(own, other);
    if (likeness !== "different") return likeness;
    return meetAtEdges(fields[0], fields[1], await pointedApartPx(first, second)) ? "adjoining" : likeness;
  } catch {
    // The run names a file whose pixels are damaged.
    return "unknown";
  }
}
