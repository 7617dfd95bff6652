import { NoxaraError } from "../../errors";
import type { Image } from "../../formats/image";
import { discSurvey } from "../../imaging/disc-levels";
import { discScreenCurves } from "../../imaging/disc-tone";
import { applyCurves, screenCurves } from "../../imaging/midtone";
import { interleave, planesOf } from "../../imaging/planes";
import { intersect, wholeOf } from "../../imaging/rect";
import { reduceImage } from "../../imaging/reduce";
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

/** The square at `x`, `y` in a grid of `span` pixels, as far as the picture goes. */
function squareOf(picture: Picture, { x, y }: PixelQuery, span: number): Promise<Image> {
  const rect = intersect({ x: x * span, y: y * span, width: span, height: span }, wholeOf(picture));
  if (!rect) throw new NoxaraError("not_found", `That lies outside the ${picture.width}×${picture.height} image.`);
  if (!picture.region) throw new NoxaraError("invalid", "This preview has no full resolution. Run the workflow.");
  return picture.region(rect);
}

export async function renderPixels(dir: string, query: PixelQuery): Promise<PixelBody> {
  const picture = await trialPicture(await openPicture(dir, query), query.steps);
  const { width, height, linear, caption, subject } = picture;
  async function shown(image: Image): Promise<Image> {
    if (!linear || query.stretch === "0") return image;
    const sample = await picture.sample();
    return applyCurves(
      image,
      subject ? discScreenCurves(surveyOf(sample, discSurvey(subject))) : surveyOf(sample, screenCurves),
    );
  }
  switch (query.want) {
    case "info": {
      const histogram = planesOf(await shown(await picture.sample())).map(histogramOf);
      return json({ width, height, linear, caption, detailed: picture.region !== undefined, histogram });
    }
    case "overview":
    case "preview":
      return encode(await shown(await picture[query.want]()), "jpeg");
    case "values":
      return json({ x: query.x, y: query.y, values: [...(await squareOf(picture, query, 1)).data] });
    case "tile": {
      const part = await squareOf(picture, query, TILE_PX * query.factor);
      const reduced = reduceImage(part, Math.ceil(Math.max(part.width, part.height) / query.factor));
      return encode(await shown(reduced), "png");
    }
  }
}
