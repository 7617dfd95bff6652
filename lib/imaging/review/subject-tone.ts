// How the picture shows the subject that its stack holds: how brightly, and with how much structure in its core.
import { luminanceOf } from "../luminance";
import { median, quantile, sum } from "../statistics";
import { meanAround, withoutPeaks } from "../subject/maps";
import { brightnessAbove, cellsWhere, detailOf, type Scene } from "./scene";

/** A subject's well-lit and its brightest parts: their place among its cells, and their due rise above the sky. */
const PARTS = [
  { from: 0.6, to: 0.9, rise: 0.28 },
  { from: 0.95, to: 1, rise: 0.6 },
];
/** With this much rise for each σ of the stack, a denoised picture shows little grain. */
const RISE_PER_SIGMA = 0.035;
/** A core is what has this share of the subject's peak, and it can be flat only where it is this bright. */
const CORE = { share: 0.25, level: 0.6, cells: 9 };
/** In doublings. Where the stack's own core varies by less, it has no structure to show. */
const LEAST_STRUCTURE = 0.02;

/** The subject's brightness as a share of what is due to it, which is less where the noise allows no more. */
export function subjectBrightness({ cells, light, lit, subject }: Scene, sky: number): number | null {
  if (lit.length === 0) return null;
  const [given, shown] = [light, brightnessAbove(cells.picture)].map((map) => meanAround(withoutPeaks(map, 1), 1));
  const shares = PARTS.map(({ from, to, rise }) => {
    const part = lit.slice(Math.floor(from * lit.length), Math.ceil(to * lit.length));
    const allowed = (RISE_PER_SIGMA * median(part.map((at) => given.data[at]))) / subject.noise;
    return Math.max(0, median(part.map((at) => shown.data[at])) - sky) / (rise * Math.tanh(allowed / rise));
  });
  return sum(shares) / shares.length;
}

/** How much brighter the core's detail is in the picture where it is twice as bright in the stack. */
export function coreContrast({ cells, light, subject }: Scene): number | null {
  const [broad, brightness] = [withoutPeaks(light, 1), withoutPeaks(brightnessAbove(cells.picture), 1)];
  const least = CORE.share * quantile(broad.data, 1);
  const core = cellsWhere(broad, (level, at) => level > least && brightness.data[at] > CORE.level);
  if (subject.share === 0 || core.length < CORE.cells) return null;
  const doublings = { ...light, data: light.data.map((level) => Math.log2(Math.max(level, subject.noise))) };
  const [given, shown] = [doublings, luminanceOf(cells.picture)].map((map) => detailOf(map, 1).data);
  const structured = core.filter((at) => Math.abs(given[at]) > LEAST_STRUCTURE);
  if (structured.length < CORE.cells) return null;
  return Math.max(0, median(structured.map((at) => shown[at] / given[at])));
}
