import { stat } from "node:fs/promises";
import { isAbsolute, relative, sep } from "node:path";
import { createInlineExecutor } from "../../compute/task";
import { NoxaraError } from "../../errors";
import type { Card, Image } from "../../formats/image";
import { readImage } from "../../formats/reader";
import { applyCurves, type MidtoneCurve, screenCurves, screenStretch } from "../../imaging/midtone";
import { blankImage, interleave, planesOf } from "../../imaging/planes";
import { reduceImage } from "../../imaging/reduce";
import { type ImageModule, isLinear } from "../../modules/image-module";
import { MODULES } from "../../modules/registry";
import { diskPath } from "../../paths";
import { type PixelBody, type PixelQuery, TILE_PX } from "./schema";

const CACHE_BYTES = 700 * 2 ** 20;
const OVERVIEW_PX = 1600;
const PREVIEW_PX = 900;
const BINS = 128;

type Stored = { image: Image; cards: Card[]; linear: boolean };
type Opened = Stored & { sample: Image; curves: MidtoneCurve[] };
const cache = new Map<string, Opened>();

/** Every `step`-th pixel. Unlike averaging it keeps the noise, which automatic settings are measured from. */
function pick(image: Image, left: number, top: number, width: number, height: number, step: number): Image {
  const result = blankImage(Math.ceil(width / step), Math.ceil(height / step), image.planes);
  const sources = planesOf(image);
  planesOf(result).forEach((target, plane) => {
    for (let y = 0, at = 0; y < height; y += step) {
      for (let x = 0; x < width; x += step) target[at++] = sources[plane][(top + y) * image.width + left + x];
    }
  });
  return result;
}

async function read(file: string): Promise<Stored> {
  if (!/\.(jpe?g|png|tiff?)$/i.test(file)) {
    const { image, cards } = await readImage(file);
    return { image, cards, linear: isLinear(cards) };
  }
  const { default: sharp } = await import("sharp");
  const { data, info } = await sharp(file).removeAlpha().raw().toBuffer({ resolveWithObject: true });
  const image = blankImage(info.width, info.height, info.channels);
  planesOf(image).forEach((pixels, plane) => {
    for (let i = 0; i < pixels.length; i++) pixels[i] = data[i * info.channels + plane] / 255;
  });
  return { image, cards: [], linear: false };
}

async function open(dir: string, path: string): Promise<Opened> {
  const file = diskPath(dir, path);
  const inside = relative(dir, file);
  if (isAbsolute(inside) || inside.split(sep)[0] === "..") {
    throw new NoxaraError("not_found", `${path} lies outside the project. Give a path inside its folder.`);
  }
  const stats = await stat(file).catch(() => undefined);
  if (!stats?.isFile())
    throw new NoxaraError("not_found", `The project has no file ${path}. Run the step that makes it.`);
  const key = `${file}:${stats.size}:${stats.mtimeMs}`;
  let opened = cache.get(key);
  if (!opened) {
    const stored = await read(file);
    const { width, height } = stored.image;
    // An odd step meets every colour of a mosaic.
    const sample = pick(stored.image, 0, 0, width, height, Math.ceil(Math.max(width, height) / PREVIEW_PX) | 1);
    opened = { ...stored, sample, curves: screenCurves(sample) };
  }
  cache.delete(key);
  cache.set(key, opened);
  let held = [...cache.values()].reduce(
    (total, { image, sample }) => total + image.data.byteLength + sample.data.byteLength,
    0,
  );
  for (const [oldest, { image, sample }] of cache) {
    if (held <= CACHE_BYTES || oldest === key) break;
    held -= image.data.byteLength + sample.data.byteLength;
    cache.delete(oldest);
  }
  return opened;
}

async function encode(image: Image, format: "png" | "jpeg"): Promise<PixelBody> {
  const { default: sharp } = await import("sharp");
  const raw = { width: image.width, height: image.height, channels: image.planes === 3 ? 3 : 1 } as const;
  const picture = sharp(interleave(image, new Uint8Array(image.data.length)), { raw });
  if (format === "png") picture.png({ compressionLevel: 1 });
  else picture.jpeg({ quality: 90, chromaSubsampling: "4:4:4", optimiseCoding: false });
  return { type: `image/${format}`, bytes: await picture.toBuffer() };
}

function json(value: unknown): PixelBody {
  return { type: "application/json", bytes: Buffer.from(JSON.stringify(value)) };
}

function histogramOf(pixels: Float32Array): number[] {
  const counts = new Array<number>(BINS).fill(0);
  for (const value of pixels)
    if (!Number.isNaN(value)) counts[Math.max(0, Math.min(BINS - 1, Math.floor(value * BINS)))]++;
  return counts;
}

async function preview({ image, sample, cards, linear }: Opened, query: PixelQuery): Promise<PixelBody> {
  const module = MODULES.find((each): each is ImageModule => each.name === query.module && "apply" in each);
  if (!module) throw new NoxaraError("not_found", `"${query.module}" has no live preview. Run the step instead.`);
  const result = await module.apply(sample, module.parameters.parse(JSON.parse(query.parameters)), {
    linear,
    cards,
    scale: sample.width / image.width,
    executor: createInlineExecutor(),
    decide: ({ value }) => value,
    measure: () => {},
    warn: () => {},
  });
  return encode(linear && !module.stretches && query.stretch === "1" ? screenStretch(result) : result, "jpeg");
}

export async function renderPixels(dir: string, query: PixelQuery): Promise<PixelBody> {
  const opened = await open(dir, query.path);
  const { image, sample, linear, curves } = opened;
  const { width, height } = image;
  const shown = (part: Image): Image => (linear && query.stretch === "1" ? applyCurves(part, curves) : part);
  if (query.want === "preview") return preview(opened, query);
  if (query.want === "info")
    return json({ width, height, linear, histogram: planesOf(shown(sample)).map(histogramOf) });
  if (query.want === "overview") return encode(shown(reduceImage(image, OVERVIEW_PX)), "jpeg");
  const span = query.want === "tile" ? TILE_PX * query.factor : 1;
  const [left, top] = [query.x * span, query.y * span];
  if (left >= width || top >= height)
    throw new NoxaraError("not_found", `That lies outside the ${width}×${height} image.`);
  const part = pick(image, left, top, Math.min(span, width - left), Math.min(span, height - top), 1);
  if (query.want === "values") return json({ values: [...part.data] });
  return encode(shown(reduceImage(part, Math.ceil(Math.max(part.width, part.height) / query.factor))), "png");
}
