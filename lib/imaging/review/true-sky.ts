// The level and the tint of a picture where its stack is darkest.
import { planesOf } from "../planes";
import { median, quantile, sum } from "../statistics";
import { blurMap, withoutPeaks } from "../subject/maps";
import { cellsWhere, type Scene } from "./scene";

/** Beyond this share of subject, even the darkest parts are likely to be nebula. */
const FILLED_SHARE = 0.5;

function centred(colour: number[]): number[] {
  return colour.map((value) => value - sum(colour) / colour.length);
}

/** What is left of a tint once as much of the nebula's colour as explains it has been taken away. */
function beyondNebula(tint: number[], nebula: number[]): number[] {
  const along = sum(tint.map((value, plane) => value * nebula[plane])) / sum(nebula.map((value) => value ** 2));
  return along > 0 ? tint.map((value, plane) => value - along * nebula[plane]) : tint;
}

/** `cast` is the range of the channels, and null for a grey picture. */
export function measureTrueSky({ cells, light, subject }: Scene): { level: number; cast: number | null } {
  const smooth = blurMap(withoutPeaks(light, 1), 1);
  const [darkest, middle] = [Math.max(0.1, 0.6 - subject.share), 0.5].map((share) => quantile(smooth.data, share));
  const colourOf = (places: number[]): number[] =>
    planesOf(cells.picture).map((plane) => median(places.map((at) => plane[at])) || 0);
  const sky = colourOf(cellsWhere(smooth, (level) => level <= darkest));
  const nebula =
    subject.share > FILLED_SHARE
      ? colourOf(cellsWhere(smooth, (level) => level > darkest && level <= middle))
      : [0, 0, 0];
  const own = centred(nebula.map((level, plane) => (level ? level - sky[plane] : 0)));
  const tint = beyondNebula(centred(sky), own);
  return { level: sum(sky) / sky.length, cast: sky.length > 1 ? Math.max(...tint) - Math.min(...tint) : null };
}
