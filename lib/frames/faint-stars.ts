// A second search, by the learned detector, of frames in which the first found too few stars to align on.
import { withScratch } from "../compute/memory";
import type { Executor, Task } from "../compute/task";
import type { Image, Rect } from "../formats/image";
import { loadRaster, starFlux } from "../imaging/image-stars";
import { blankImage } from "../imaging/planes";
import { pixelsOf } from "../imaging/raster";
import { bandsOf, wholeOf, widenBand } from "../imaging/rect";
import { measureStar, STAR_REACH_PX, type Star } from "../imaging/star-shape";
import { type Candidate, findCandidates } from "../learned/detector";
import { prepareWindows } from "./frame-window";
import type { MeasuredFrame } from "./measure";
import { levelledPlanes } from "./measure-task";
import type { PixelSource } from "./pixel-source";

export const TOO_FEW_STARS = 12;
const MOST_STARS = 100;
const BAND_PIXELS = 1e6;
const LEAST_CHANCE = 0.6;
const FAINT = { fwhmPx: 3, roundness: 1, significance: 4 };

function readBand(source: PixelSource, rect: Rect): Image {
  return withScratch(() => {
    const request = { source, rect };
    const { planes } = levelledPlanes(prepareWindows([request])(request));
    const raster = planes[planes.length >> 1];
    const [image, pixels] = [blankImage(rect.width, rect.height, 1), pixelsOf(raster)];
    for (let y = 0; y < rect.height; y++) {
      const start = (y * raster.stride) / 4;
      image.data.set(pixels.subarray(start, start + rect.width), y * rect.width);
    }
    return image;
  });
}

/** A star that is too faint for a fit keeps the model's place for it. */
function measured(image: Image, candidates: Candidate[]): Star[] {
  return withScratch(() => {
    const raster = loadRaster(image, wholeOf(image));
    return candidates.flatMap(({ x, y }) => {
      const fitted = measureStar(raster, { x, y }, 1.8, FAINT.significance);
      if (fitted && Math.hypot(fitted.x - x, fitted.y - y) < 1) return fitted;
      const star = { ...FAINT, x, y, flux: 0 };
      const flux = starFlux(image, 0, star, 1.5 * FAINT.fwhmPx);
      return flux > 0 ? { ...star, flux } : [];
    });
  });
}

export const faintStarsTask: Task<{ source: PixelSource; band: Rect }, Star[]> = {
  name: "faint stars",
  async run({ source, band }) {
    const rect = widenBand(band, STAR_REACH_PX, source.layout);
    const image = readBand(source, rect);
    const own = (await findCandidates(image, LEAST_CHANCE)).filter(
      ({ y }) => y + rect.y >= band.y && y + rect.y < band.y + band.height,
    );
    return measured(image, own.slice(0, MOST_STARS)).map((star) => ({ ...star, y: star.y + rect.y }));
  },
};

/** The same frames, with new ones for those that have gained stars. Their measurements stay comparable with the rest's. */
export async function withFaintStars(frames: MeasuredFrame[], executor: Executor): Promise<MeasuredFrame[]> {
  const results: MeasuredFrame[] = [];
  for (const entry of frames) {
    const { frame, source, stars: known } = entry;
    const bands = known.length < TOO_FEW_STARS ? bandsOf(frame, 2 * Math.ceil(BAND_PIXELS / frame.width / 2)) : [];
    const found = await Promise.all(bands.map((band) => executor.run(faintStarsTask, { source, band })));
    const isNew = ({ x, y }: Star): boolean =>
      known.every((star) => Math.hypot(star.x - x, star.y - y) > 2 * star.fwhmPx);
    const more = found
      .flat()
      .filter(isNew)
      .sort((a, b) => b.flux - a.flux);
    results.push(more.length > 0 ? { ...entry, stars: [...known, ...more].slice(0, MOST_STARS) } : entry);
  }
  return results;
}
