// Stacks on the stars without the comet, and on the comet without the stars, and adds the two.
import { rm } from "node:fs/promises";
import { join } from "node:path";
import type { Executor } from "../../compute/task";
import { createFits, writeFits } from "../../formats/fits-writer";
import { shiftBy, UNMOVED } from "../../formats/geometry/affine";
import type { Image, PixelLayout, Rect, Size } from "../../formats/image";
import { openPixels, readImage } from "../../formats/reader";
import { readRegion } from "../../formats/region";
import { cometMapOf, isolateComet, type Motion } from "../../imaging/comet/isolate";
import { bandsOf, enclose, grow, relativeTo } from "../../imaging/rect";
import { fromAffine, type Point } from "../../imaging/transform";
import { WARP_MARGIN_PX } from "../../imaging/warp";
import { type CombineReport, combineToFile, type Destination } from "../combine";
import type { Combination } from "../combine-task";
import type { Layer } from "../frame-tile";
import { regrid } from "../regrid";

/**
 * Each stack is cleaner for the other having been taken from the frames, so they are made in turn. The first is on the
 * stars: whatever could belong to either, such as a nebula, then stays with them.
 */
const ROUNDS = 4;
const BAND_ROWS = 256;

function shifted(layout: PixelLayout, by: Point): Layer {
  // Noise sets how much ringing the warp lets through, and what is subtracted must keep all of it.
  const noise = Array<number>(layout.planes).fill(1);
  const transform = fromAffine(shiftBy(by));
  return { source: { layout, bayer: null }, transform, gains: [1, 1, 1], offsets: [], weight: 1, noise };
}

function writeSum(stars: PixelLayout, comet: PixelLayout, cometArea: Rect, { path, cards }: Destination): void {
  const file = createFits(path, stars, cards);
  try {
    for (const band of bandsOf(stars, BAND_ROWS)) {
      for (let plane = 0; plane < stars.planes; plane++) {
        const light = readRegion(comet, plane, relativeTo(band, cometArea));
        file.writeRegion(
          plane,
          band,
          readRegion(stars, plane, band).map((value, at) => value + light[at]),
        );
      }
    }
  } finally {
    file.close();
  }
}

/** `folder` holds the stacks in between, while they are needed. */
export async function stackAroundComet(
  combination: Combination,
  { head, offsets }: Motion,
  destination: Destination,
  folder: string,
  executor: Executor,
  onProgress: (fraction: number) => void,
): Promise<CombineReport> {
  const size = { width: destination.width, height: destination.height };
  const layers = combination.layers.map((layer) => regrid(layer, size, size, fromAffine(UNMOVED)));
  // Every frame's view of the comet fits on the comet's grid, which starts at a whole pixel of the stars'.
  const views = [{ x: 0, y: 0 }, ...offsets].map(({ x, y }) => ({ ...size, x: -Math.round(x), y: -Math.round(y) }));
  const area = grow(views.reduce(enclose), WARP_MARGIN_PX + 1);
  const toStars = offsets.map(({ x, y }) => ({ x: area.x + x, y: area.y + y }));
  const onComet = layers.map((layer, index) => regrid(layer, size, area, fromAffine(shiftBy(toStars[index]))));

  // Other machines do not have the stacks in between.
  const local = { ...executor, cluster: undefined };
  const [starsPath, cometPath] = ["stars.fits", "comet.fits"].map((name) => join(folder, name));
  let passes = 0;
  async function pass(path: string, { width, height }: Size, changes: Partial<Combination>): Promise<CombineReport> {
    const report = await combineToFile(
      { ...combination, pedestals: [], mapRejections: false, removeTrails: false, ...changes },
      { path, width, height, cards: [], rowOrder: "TOP-DOWN" },
      local,
      (done) => onProgress((passes + done) / (2 * ROUNDS + 1)),
    );
    passes++;
    return report;
  }

  let report = await pass(starsPath, size, { layers });
  let map: Image | undefined;
  for (let round = 1; round <= ROUNDS; round++) {
    const stars = await openPixels(starsPath);
    await pass(cometPath, area, {
      layers: onComet.map((layer, index) => ({ ...layer, minus: shifted(stars, toStars[index]) })),
    });
    const { image } = await readImage(cometPath);
    const isolated = isolateComet(image, { head: { x: head.x - area.x, y: head.y - area.y }, offsets }, map);
    map = cometMapOf(isolated);
    writeFits(cometPath, isolated, []);
    const comet = await openPixels(cometPath);
    report = await pass(starsPath, size, {
      ...(round === ROUNDS && combination),
      layers: layers.map((layer, index) => ({
        ...layer,
        minus: shifted(comet, { x: -toStars[index].x, y: -toStars[index].y }),
      })),
    });
  }
  writeSum(await openPixels(starsPath), await openPixels(cometPath), area, destination);
  await Promise.all([rm(starsPath), rm(cometPath)]);
  return report;
}
