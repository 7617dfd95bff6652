import type { Size } from "../../formats/image";
import { LIGHTING_STARS, type Nebula, transmissionAt } from "./nebula";
import { bandsOf, type Night, type Pose } from "./options";
import { frameToSky, type Position } from "./pose";
import { Random } from "./random";

/** The number of stars brighter than a flux falls as this power of it. */
const COUNT_SLOPE = 0.75;
const MAX_FLUX_RATIO = 12000;
/** Bright stars just outside a frame still shine into it. */
const SPILL_PX = 20;
/** The share of stars that lie behind the nebula's dust. */
const BEHIND_DUST = 0.8;

/** `flux` is the total in counts for red, green and blue, or the one total of a mono camera. */
export type Star = Position & { flux: number[] };

/** `warmth` is 0 for a white star, about −0.6 for a hot blue one and 0.8 for a red giant. */
function colouredFlux(night: Night, flux: number, warmth: number): number[] {
  return bandsOf(night).map(({ starlight, reddening }) => flux * starlight * Math.exp(reddening * warmth));
}

function drawStar(night: Night, nebula: Nebula | null, random: Random, position: Position): Star {
  const ratio = 1 / (random.uniform() ** (1 / COUNT_SLOPE) + 1 / MAX_FLUX_RATIO);
  const warmth = random.uniform() < 0.55 ? 0.5 + 0.25 * random.normal() : -0.35 + 0.2 * random.normal();
  const dimming = nebula && random.uniform() < BEHIND_DUST ? transmissionAt(nebula, position) : 1;
  return {
    ...position,
    flux: colouredFlux(night, night.faintestStarAdu * ratio * dimming, warmth + 0.3 * (1 - dimming)),
  };
}

function isInside({ width, height }: Size, { x, y }: Position): boolean {
  return x >= 0 && y >= 0 && x <= width - 1 && y <= height - 1;
}

/** First the stars of the undithered frame, then those around it, as far as any pose looks. */
export function scatterStars(night: Night, nebula: Nebula | null, poses: Pose[]): Star[] {
  const { width, height } = night;
  const random = new Random(night.seed, "stars");
  const stars = Array.from({ length: night.stars }, () =>
    drawStar(night, nebula, random, { x: random.uniform(0, width - 1), y: random.uniform(0, height - 1) }),
  );
  const unitPx = Math.min(width, height);
  for (const { x, y, brightness } of nebula ? LIGHTING_STARS : []) {
    const flux = colouredFlux(night, brightness * MAX_FLUX_RATIO * night.faintestStarAdu, -0.55);
    stars.push({ x: width / 2 + x * unitPx, y: height / 2 + y * unitPx, flux });
  }

  const corners = [0, width].flatMap((x) => [0, height].map((y) => ({ x, y })));
  const seen = [...corners, ...poses.flatMap((pose) => corners.map((corner) => frameToSky(night, pose, corner)))];
  const [[left, right], [top, bottom]] = [seen.map(({ x }) => x), seen.map(({ y }) => y)].map((values) => [
    Math.min(...values) - SPILL_PX,
    Math.max(...values) + SPILL_PX,
  ]);
  for (let count = (night.stars * (right - left) * (bottom - top)) / (width * height); count >= 1; count--) {
    const position = { x: random.uniform(left, right), y: random.uniform(top, bottom) };
    if (!isInside(night, position)) stars.push(drawStar(night, nebula, random, position));
  }
  return stars;
}
