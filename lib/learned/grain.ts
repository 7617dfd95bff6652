// The models work in units of the noise, so that is all that they must be told of an image.
import type { Image } from "../formats/image";
import { planesOf } from "../imaging/planes";
import { goldenShare, measureLevel, quantile } from "../imaging/statistics";

/** Each plane's sky and noise. */
export type Grain = { skies: number[]; sigmas: number[] };

/** As large as a preview's patches, so that no cell lies across two. */
const CELL_PX = 12;
/** Demosaicing and resampling tie nearer pixels together. */
const LAG_PX = 4;
const MOST_CELLS = 1200;
const QUIET_SHARE = 0.35;
/** Cells that are quiet along their rows are, by chance, a little quiet along their columns too. */
const SELECTION_BIAS = 1.03;
/** Cleaner data than this, against its brightest parts, is beyond what the models have seen. */
const WIDEST_RANGE = 20_000;
/** Planes that differ by more are on different scales, and not merely noisier. */
const MOST_EVENING = 2;

/** Second differences, which a slope does not raise, along a cell's rows or its columns. */
function bendsIn(pixels: Float32Array, corner: number, along: number, across: number): number[] {
  const bends: number[] = [];
  for (let line = 0; line < CELL_PX; line++) {
    for (let step = LAG_PX; step < CELL_PX - LAG_PX; step++) {
      const at = corner + line * across + step * along;
      bends.push((pixels[at - LAG_PX * along] - 2 * pixels[at] + pixels[at + LAG_PX * along]) / Math.sqrt(6));
    }
  }
  return bends;
}

/** Stars and fine structure show along rows and columns alike, so the rows pick the cells and the columns measure. */
function sigmaOf(pixels: Float32Array, { width, height }: Image): number {
  const columns = Math.floor(width / CELL_PX);
  const total = columns * Math.floor(height / CELL_PX);
  const cells = Array.from({ length: Math.min(total, MOST_CELLS) }, (_, index) => {
    const cell = total > MOST_CELLS ? Math.floor(goldenShare(index) * total) : index;
    const corner = CELL_PX * (Math.floor(cell / columns) * width + (cell % columns));
    return { corner, energy: bendsIn(pixels, corner, 1, width).reduce((sum, bend) => sum + bend * bend, 0) };
  })
    .filter(({ energy }) => energy > 0)
    .sort((a, b) => a.energy - b.energy);
  const quiet = cells.slice(0, Math.ceil(QUIET_SHARE * cells.length));
  return SELECTION_BIAS * measureLevel(quiet.flatMap(({ corner }) => bendsIn(pixels, corner, width, 1))).sigma || 0;
}

export function measureGrain(image: Image): Grain {
  const planes = planesOf(image);
  const skies = planes.map((pixels) => quantile(pixels, 0.5, 20_000) || 0);
  const sigmas = planes.map((pixels, plane) => {
    const range = quantile(pixels, 0.9995, 20_000) - skies[plane] || 0;
    return Math.max(sigmaOf(pixels, image), range / WIDEST_RANGE, 1e-6 * Math.abs(skies[plane])) || 1e-7;
  });
  return { skies, sigmas };
}

/**
 * For the model that removes stars. It expects stars that are about white in units of the noise, and would tint the
 * faint ones of an image whose planes are balanced but not equally noisy.
 */
export function measureEvenGrain(image: Image): Grain {
  const { skies, sigmas } = measureGrain(image);
  const common = Math.hypot(...sigmas) / Math.sqrt(sigmas.length);
  return { skies, sigmas: sigmas.map((own) => Math.max(own / MOST_EVENING, Math.min(own * MOST_EVENING, common))) };
}
