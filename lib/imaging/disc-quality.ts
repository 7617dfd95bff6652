// Measures a finished picture of a planet, the Moon or the Sun, from black at 0 to white at 1.
import type { Image } from "../formats/image";
import type { SubjectKind } from "./disc";
import { LEAST_CORRELATION, matchSubject } from "./disc-alignment";
import { type DiscLevels, meanOf, measureDisc } from "./disc-levels";
import { splitPlanes } from "./geometry";
import { luminanceOf } from "./luminance";
import { planesOf } from "./planes";
import { median, rounded } from "./statistics";
import { measureLayers } from "./wavelet-layers";

export type DiscQuality = {
  /** The share of the lit pixels in which a channel is white. */
  burnt_percent: number;
  /** The mean brightness of the lit part. */
  disc_level: number;
  /** The sky's median. Null for a surface. */
  sky_black: number | null;
  /** How far red or blue lies from green. Null for a grey picture. */
  fringe_px: number | null;
  /** By what share green exceeds the mean of red and blue. */
  disc_green: number | null;
  /** The height of the bright rind inside the limb, or the depth of the dark ring outside. Null with no limb. */
  limb_ring: number | null;
  /** The standard deviation of the grain on the lit part. */
  disc_noise: number;
  /** The detail 4 to 8 px wide over that 1 to 2 px wide. Null where noise hides all detail. */
  softness: number | null;
};

/** Within one level of white, in an 8-bit picture. */
const WHITE = 254 / 255;
/** The limb lies at this share of the disc's light. */
const LIMB_SHARE = 0.4;
const SHELLS = 14;
const FEWEST_IN_SHELL = 60;
const MOST_SOFTNESS = 20;

function burntPercent(image: Image, brightness: Float32Array, litAbove: number): number {
  const planes = planesOf(image);
  const [r, g, b] = [0, 1, 2].map((plane) => planes[plane % planes.length]);
  let [lit, burnt] = [0, 0];
  for (let i = 0; i < brightness.length; i++) {
    if (!(brightness[i] >= litAbove)) continue;
    lit++;
    if (Math.max(r[i], g[i], b[i]) >= WHITE) burnt++;
  }
  return (100 * burnt) / lit || 0;
}

/** The median at each number of steps from the limb, on the side that `isOnSide` accepts. Any outline will do. */
function profileOf({ width, data }: Image, isOnSide: (value: number) => boolean): number[] {
  const steps = new Uint8Array(data.length);
  for (let i = 0; i < data.length; i++) if (Number.isNaN(data[i]) || isOnSide(data[i])) steps[i] = SHELLS + 1;
  for (let i = width; i < data.length; i++) steps[i] = Math.min(steps[i], steps[i - 1] + 1, steps[i - width] + 1);
  for (let i = data.length - width - 1; i >= 0; i--) {
    steps[i] = Math.min(steps[i], steps[i + 1] + 1, steps[i + width] + 1);
  }
  const shells = Array.from({ length: SHELLS }, (): number[] => []);
  for (let i = 0; i < data.length; i++) if (steps[i] > 0 && steps[i] <= SHELLS) shells[steps[i] - 1].push(data[i]);
  return shells.filter((shell) => shell.length >= FEWEST_IN_SHELL).map(median);
}

function deepestFall(profile: number[]): number {
  return Math.max(0, ...profile.map((value, at) => value - Math.min(...profile.slice(at))));
}

function limbRing(brightness: Image, { skies, lights }: DiscLevels): number | null {
  const limb = meanOf(skies) + LIMB_SHARE * meanOf(lights);
  const inside = profileOf(brightness, (value) => value > limb);
  const outside = profileOf(brightness, (value) => value <= limb);
  return inside.length < 3 ? null : rounded(Math.max(deepestFall(inside), deepestFall(outside.map((value) => -value))));
}

function fringePx(image: Image, kind: SubjectKind): number | null {
  const [red, green, blue] = splitPlanes(image);
  const shifts = [red, blue].map((channel) => matchSubject(green, channel, kind));
  const sure = shifts.filter(({ correlation }) => correlation >= LEAST_CORRELATION);
  return sure.length > 0 ? rounded(Math.max(...sure.map(({ x, y }) => Math.hypot(x, y)))) : null;
}

export function measureDiscPicture(stored: Image, kind: SubjectKind): DiscQuality {
  const image = { ...stored, data: stored.data.map((value) => Math.min(1, Math.max(0, value))) };
  const [levels, brightness] = [measureDisc(image, kind), luminanceOf(image)];
  const [red, green, blue] = levels.lights.map((light, plane) => light + levels.skies[plane]);
  const { signal, noise } = measureLayers(image, levels);
  const [fine, coarse] = [Math.hypot(signal[0], signal[1]), Math.hypot(signal[2], signal[3])];
  const isColour = image.planes === 3;
  return {
    burnt_percent: rounded(burntPercent(image, brightness.data, levels.litAbove)),
    disc_level: rounded(meanOf(levels.lights) + meanOf(levels.skies)),
    sky_black: kind === "disc" ? rounded(meanOf(levels.skies)) : null,
    fringe_px: isColour ? fringePx(image, kind) : null,
    disc_green: isColour && red + blue > 0 ? rounded(Math.max(0, (2 * green) / (red + blue) - 1)) : null,
    limb_ring: kind === "disc" ? limbRing(brightness, levels) : null,
    disc_noise: rounded(Math.hypot(...noise)),
    softness: coarse > 0 ? rounded(Math.min(MOST_SOFTNESS, coarse / fine)) : null,
  };
}
