// What denoising leaves behind: a sky with blots and no grain, or collars of grain around the stars.
import { zoomOf } from "../../formats/geometry/affine";
import type { Image } from "../../formats/image";
import { luminanceOf } from "../luminance";
import type { Star } from "../star-shape";
import { goldenShare, median, quantile, sum } from "../statistics";
import type { Scene } from "./scene";

const SAMPLE = 20_000;
/** Demosaicing and warping make nearer pixels share their noise. */
const GRAIN_LAG_PX = 2;
const MOST_STARS = 80;
const FEWEST_STARS = 5;
/** In star widths. */
const COLLAR_RADII = [1.5, 2, 2.5, 3];
const FIELD_RADII = [6, 7, 8];
const RING_POINTS = 24;
/** Grain below this, by `roughnessAt`, does not show on a screen. */
const UNSEEN = 0.0008;

/** Second differences across and down at once (Immerkær, 1996), which slopes, edges and stars' wings hardly raise. */
function roughnessAt({ width, height, data }: Image, x: number, y: number, lag: number): number {
  if (Math.min(x, y, width - 1 - x, height - 1 - y) < lag) return Number.NaN;
  const bend = (at: number): number => data[at - lag] - 2 * data[at] + data[at + lag];
  const at = y * width + x;
  return Math.abs(bend(at - lag * width) - 2 * bend(at) + bend(at + lag * width)) / 6;
}

/** Pixels from the darker third of the scene, where there is least structure. */
function quietPixels({ light, picture: { width, height } }: Scene): number[][] {
  const darkest = quantile(light.data, 1 / 3);
  return Array.from({ length: SAMPLE }, (_, i) => [goldenShare(i), i / SAMPLE])
    .filter(([u, v]) => light.data[Math.floor(v * light.height) * light.width + Math.floor(u * light.width)] <= darkest)
    .map(([u, v]) => [Math.floor(u * width), Math.floor(v * height)]);
}

function ringRoughness(image: Image, stars: Star[], radiusPx: number): number {
  return median(
    stars.flatMap(({ x, y }) =>
      Array.from({ length: RING_POINTS }, (_, i) => {
        const angle = (2 * Math.PI * i) / RING_POINTS;
        return roughnessAt(
          image,
          Math.round(x + radiusPx * Math.cos(angle)),
          Math.round(y + radiusPx * Math.sin(angle)),
          1,
        );
      }),
    ),
  );
}

/** The share of the stack's grain that the picture's sky still has. Null where all of it would not show. */
function keptGrain(scene: Scene, picture: Image, stack: Image): number | null {
  const pixels = quietPixels(scene);
  const [shown, given] = [picture, stack].map((image) =>
    median(pixels.map(([x, y]) => roughnessAt(image, x, y, GRAIN_LAG_PX))),
  );
  const [low, high] = [0.04, 0.3].map((share) => quantile(luminanceOf(scene.cells.linear).data, share));
  const slope = (scene.tone(high) - scene.tone(low)) / (high - low);
  const whole = (given * slope * sum(scene.gains)) / scene.gains.length;
  return whole > 3 * UNSEEN ? shown / whole : null;
}

/** How many times grainier a picture is beside its stars than away from them, beyond what its stack is. */
function collarRatio(picture: Image, stack: Image, stars: Star[], fwhmPx: number): number {
  const [shown, given] = [picture, stack].map((image, index) => {
    const floor = index === 0 ? UNSEEN : 0;
    const field = median(FIELD_RADII.map((radius) => ringRoughness(image, stars, radius * fwhmPx))) + floor;
    return COLLAR_RADII.map((radius) => (ringRoughness(image, stars, radius * fwhmPx) + floor) / field);
  });
  return Math.max(...shown.map((ratio, index) => ratio / Math.max(1, given[index])));
}

/** `stars` lie on the scene's grid. Grain cannot be compared once an image has been scaled, so both are null then. */
export function measureSmoothing(
  scene: Scene,
  stars: Star[],
  fwhmPx: number,
): Record<"grainKept" | "collars", number | null> {
  const isScaled = [scene.toPicture, scene.toStack].some((map) => Math.abs(zoomOf(map) - 1) > 0.01);
  if (isScaled) return { grainKept: null, collars: null };
  const [picture, stack] = [scene.picture, scene.stack].map(luminanceOf);
  const bright = stars.slice(0, MOST_STARS);
  return {
    grainKept: keptGrain(scene, picture, stack),
    collars: bright.length < FEWEST_STARS ? null : collarRatio(picture, stack, bright, fwhmPx),
  };
}
