import { type Executor, runEach } from "../compute/task";
import type { Decision } from "../decision";
import { createFits } from "../formats/fits-writer";
import { fromCoarser } from "../formats/geometry/affine";
import { moveCards } from "../formats/geometry/move-cards";
import type { Card, Rect } from "../formats/image";
import { areaOf, intersect, tilesOf, wholeOf } from "../imaging/rect";
import { median, rounded, sum } from "../imaging/statistics";
import { applyTransform } from "../imaging/transform";
import { DRIZZLE_TILE_PX, type Drizzle, drizzleTask } from "./drizzle-task";
import type { LazyFrame } from "./frame-set";

const REGION = { width: 8 * DRIZZLE_TILE_PX, height: 4 * DRIZZLE_TILE_PX };
/** Stars narrower than this are undersampled. A mosaic samples each colour more thinly. */
const UNDERSAMPLED_FWHM_PX = { mono: 2.1, mosaic: 2.6 };
const FRAMES_FOR_DRIZZLE = 12;
const WELL_DITHERED = 0.5;

/** From 0, where every frame puts the sky on the same part of a pixel, to 1, where they are evenly spread. */
function ditherSpread(frames: LazyFrame[]): number {
  const places = frames.flatMap(({ transform, width, height }) =>
    transform ? applyTransform(transform, { x: width / 2, y: height / 2 }) : [],
  );
  const bunching = (["x", "y"] as const).map((axis) =>
    Math.hypot(...[Math.cos, Math.sin].map((wave) => sum(places.map((place) => wave(2 * Math.PI * place[axis]))))),
  );
  return 1 - Math.max(...bunching) / places.length || 0;
}

/** Advice only: drizzling makes a larger, noisier image, which is the user's to choose. */
export function suggestDrizzle(frames: LazyFrame[]): Decision<string> | undefined {
  const fwhmPx = rounded(median(frames.map(({ measurements }) => measurements?.fwhm_px ?? Number.NaN)));
  const spread = rounded(ditherSpread(frames), 2);
  const isUndersampled = fwhmPx < UNDERSAMPLED_FWHM_PX[frames[0].bayer ? "mosaic" : "mono"];
  if (!isUndersampled || frames.length < FRAMES_FOR_DRIZZLE || spread < WELL_DITHERED) return undefined;
  return {
    parameter: "suggestion",
    value: "drizzle 2x",
    reason: `Stars are only ${fwhmPx} px wide and the ${frames.length} frames are well dithered, so drizzling at 2x would show finer detail, with more noise.`,
    evidence: { fwhm_px: fwhmPx, frames: frames.length, dither_spread: spread },
  };
}

/** Smaller drops are sharper, but enough of them must land on every pixel. */
export function chooseDropSize(frames: LazyFrame[], scale: number): Decision<number> {
  const wantedDrops = 6;
  const perColour = frames.length / (frames[0].bayer ? 4 : 1);
  const value = rounded(Math.max(0.5, Math.min(1, Math.sqrt(wantedDrops / perColour))), 2);
  const reason = `With ${frames.length} frames, drops of this size put about ${Math.round(perColour * (value + 1 / scale) ** 2)} on each pixel${frames[0].bayer ? " of red and blue" : ""}.`;
  return {
    parameter: "drop_size",
    value,
    reason,
    evidence: { frames: frames.length, dither_spread: rounded(ditherSpread(frames), 2) },
  };
}

export async function drizzleToFile(
  drizzle: Drizzle,
  path: string,
  cards: Card[],
  executor: Executor,
  onProgress: (fraction: number) => void,
): Promise<void> {
  const { guide, scale } = drizzle;
  const enlarged = ({ x, y, width, height }: Rect): Rect => ({
    x: x * scale,
    y: y * scale,
    width: width * scale,
    height: height * scale,
  });
  const whole = wholeOf(guide);
  const regions = tilesOf(whole, REGION).flatMap((region) => intersect(region, whole) ?? []);
  const header = moveCards(cards, { size: enlarged(whole), toInput: fromCoarser(1 / scale) });
  const file = createFits(path, { ...enlarged(whole), planes: guide.planes }, header);
  let done = 0;
  try {
    await runEach(
      executor,
      drizzleTask,
      regions.map((region) => ({ ...drizzle, region })),
      ({ pixels }, { region }) => {
        const rect = enlarged(region);
        for (let plane = 0; plane < guide.planes; plane++)
          file.writeRegion(plane, rect, pixels.subarray(plane * areaOf(rect)));
        onProgress(++done / regions.length);
      },
    );
  } finally {
    file.close();
  }
}
