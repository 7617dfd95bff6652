import { NoxaraError } from "../../errors";
import { fieldMapOf } from "../../formats/geometry/field";
import type { Image, Rect } from "../../formats/image";
import { discSurvey } from "../../imaging/disc-levels";
import { discScreenCurves } from "../../imaging/disc-tone";
import { applyCurves, type MidtoneCurve, measureLevels, screenCurvesAt, screenDepthOf } from "../../imaging/midtone";
import { interleave, planesOf } from "../../imaging/planes";
import { intersect, wholeOf } from "../../imaging/rect";
import { reduceImage } from "../../imaging/reduce";
import type { Engine } from "../../modules/filters/render";
import { openPicture } from "./open-picture";
import type { Picture } from "./picture";
import { type PixelBody, type PixelInfo, type PixelQuery, type PixelValues, TILE_PX } from "./schema";
import { surveyOf, trialPicture } from "./trial-picture";

const BINS = 128;

async function encode(image: Image, format: "png" | "jpeg"): Promise<PixelBody> {
  const { default: sharp } = await import("sharp");
  const raw = { width: image.width, height: image.height, channels: image.planes === 3 ? 3 : 1 } as const;
  const picture = sharp(interleave(image, new Uint8Array(image.data.length)), { raw });
  // Noise hardly compresses, and the bytes do not leave the machine.
  if (format === "png") picture.png({ compressionLevel: 0 });
  else picture.jpeg({ quality: 92, chromaSubsampling: "4:4:4", optimiseCoding: false });
  return { type: `image/${format}`, bytes: await picture.toBuffer() };
}

function json(value: PixelInfo | PixelValues): PixelBody {
  return { type: "application/json", bytes: Buffer.from(JSON.stringify(value)) };
}

function histogramOf(pixels: Float32Array): number[] {
  const counts = new Array<number>(BINS).fill(0);
  for (const value of pixels) {
    if (!Number.isNaN(value)) counts[Math.max(0, Math.min(BINS - 1, Math.floor(value * BINS)))]++;
  }
  return counts;
}

/** As far as the picture goes. */
function regionOf(picture: Picture, wanted: Rect): Promise<Image> {
  const rect = intersect(wanted, wholeOf(picture));
  if (!rect) throw new NoxaraError("not_found", `That lies outside the ${picture.width}×${picture.height} image.`);
  if (!picture.region) throw new NoxaraError("invalid", "This preview has no full resolution. Run the workflow.");
  return picture.region(rect);
}

/** The curves that make a linear picture visible. With a `depth`, only the sky's level is the picture's own. */
async function screenOf(
  { sample, subject }: Picture,
  depth?: number,
): Promise<{ curves: MidtoneCurve[]; depth: number }> {
  if (subject) {
    const levels = surveyOf(await sample(), discSurvey(subject));
    return { curves: discScreenCurves({ ...levels, peak: depth ?? levels.peak }), depth: levels.peak };
  }
  const levels = surveyOf(await sample(), measureLevels);
  return { curves: screenCurvesAt(levels, depth), depth: screenDepthOf(levels) };
}

export async function renderPixels(dir: string, query: PixelQuery, engine?: Engine): Promise<PixelBody> {
  const { want, path, x, y, factor } = query;
  const open = (other: string): Promise<Picture> => openPicture(dir, { path: other });
  const isQuick = want === "preview";
  const picture = await trialPicture(await openPicture(dir, query), query.steps, { engine, dir, path, open, isQuick });
  const { width, height, linear, caption, placements } = picture;
  const shape = { width, height, placements, to_field: picture.toField ?? fieldMapOf(picture.cards, picture) };
  async function shown(image: Image): Promise<Image> {
    return linear && query.stretch === "1" ? applyCurves(image, (await screenOf(picture, query.depth)).curves) : image;
  }
  async function part(rect: Rect): Promise<Image> {
    const image = await regionOf(picture, rect);
    // Stretched first, so that stars are no brighter than at full size.
    return reduceImage(await shown(image), Math.ceil(Math.max(image.width, image.height) / factor));
  }
  switch (want) {
    case "info": {
      const histogram = planesOf(await shown(await picture.sample())).map(histogramOf);
      const screen_depth = linear ? (await screenOf(picture)).depth : undefined;
      return json({ ...shape, linear, caption, detailed: picture.region !== undefined, histogram, screen_depth });
    }
    case "overview":
    case "preview":
      return { ...(await encode(await shown(await picture[want]()), "jpeg")), shape };
    case "values":
      return json({ x, y, values: [...(await regionOf(picture, { x, y, width: 1, height: 1 })).data] });
    case "tile": {
      const span = TILE_PX * factor;
      return encode(await part({ x: x * span, y: y * span, width: span, height: span }), "png");
    }
    case "region": {
      const rect = { x, y, width: query.width ?? TILE_PX, height: query.height ?? TILE_PX };
      return { ...(await encode(await part(rect), "png")), shape };
    }
  }
}
