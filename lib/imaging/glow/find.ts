// Finds the glow under an image. It starts with a tilted plane, and bends only on evidence: a large misfit is none,
// since that is what a nebula leaves.
import type { Image } from "../../formats/image";
import { measureLevel, quantile, rounded, sum } from "../statistics";
import type { Cells } from "../subject/cells";
import { blurMap, meanAround } from "../subject/maps";
import type { Point } from "../transform";
import { type Field, fieldOf, textureOf } from "./field";
import { type Doubt, type Fit, fitUnder, meanAmount, type Shape } from "./fit";
import { type Dome, domeShape, domesNear, FIRST_DOMES, freeShapes, planeShapes, vignettingShape } from "./shapes";

export type GlowForm = "plane" | "dome" | "vignetting" | "free";

export type Glow = {
  form: GlowForm;
  /** Each plane's glow at a place, from −1 to 1 across and down. */
  at(u: number, v: number): number[];
  /** For each cell, whether it shows only sky. */
  isSky: boolean[];
  evidence: { dome_gain: number; vignetting_gain: number; left_by_free_model: number };
};

/** A nebula's light is some multiple of its texture. */
const LIGHT_PER_TEXTURE = 4.5;
const STIFF_DOUBT = { certain: 0.7, shared: 6, colour: 0.3 };
const FREE_DOUBT = { certain: 0, shared: 2, colour: 0.6 };
/** By how much each must lower a fit's cost. Vignetting looks like a nebula in the middle, so it needs far more. */
const NEEDED_GAIN = { dome: 2.5, further: 12, vignetting: 30 };
/** The more uneven the field that vignetting would leave, in a cell's errors, the likelier that it was a large subject. */
const GAIN_PER_UNEVENNESS = 4;
/** Between its 10th and 60th percentiles, noise spans this many standard deviations. */
const NOISE_SPREAD = 1.54;
/** A free model is believed if it leaves a sky that is this even, in a cell's errors. */
const EVEN_SKY = 2.2;
/** It is also believed if it takes off this many times what it leaves. */
const CLEAR_GAIN = 5;
const FINALISTS = 3;
const CLIMBING_STEPS = [1, 1, 0.5];
const RIM_CELLS = 5;

function spreadOf({ rest }: Fit): number {
  return (quantile(rest, 0.6) - quantile(rest, 0.1)) / NOISE_SPREAD;
}

function stiffDoubt(texture: Image, least: number): Doubt {
  return { ...STIFF_DOUBT, nebula: texture.data.map((each) => Math.hypot(LIGHT_PER_TEXTURE * each, least)) };
}

/** The likeliest one dome of light on top of `base`, or else `base` itself. Its place and form are found by hill climbing. */
function withDome(field: Field, base: Fit, doubt: Doubt): Fit {
  type Tried = { dome: Dome; fit: Fit };
  function attempt(dome: Dome, rounds: number, start: Fit): Tried {
    const fit = fitUnder(field, [...base.shapes, domeShape(field.light, dome)], doubt, rounds, start);
    return { dome, fit: meanAmount(fit, base.shapes.length) > 0 ? fit : { ...base, cost: Number.POSITIVE_INFINITY } };
  }
  const ranked = (tried: Tried[]): Tried[] => tried.sort((a, b) => a.fit.cost - b.fit.cost || 0);
  const finalists = ranked(FIRST_DOMES.map((dome) => attempt(dome, 4, base))).slice(0, FINALISTS);
  let [best] = ranked(finalists.map(({ dome, fit }) => attempt(dome, 8, fit)));
  for (const step of best.fit.cost < base.cost - NEEDED_GAIN.dome / 2 ? CLIMBING_STEPS : []) {
    const { dome, fit } = best;
    [best] = ranked([best, ...domesNear(dome, step).map((near) => attempt(near, 3, fit))]);
  }
  return best.fit.cost < base.cost - NEEDED_GAIN.dome ? best.fit : base;
}

/** A steep glow has some texture of its own, so that is measured again on what a fit leaves. */
function textureLeft({ texture, error }: Field, { rest }: Fit): Image {
  return textureOf({ ...texture, data: rest }, error);
}

/** A town and the Moon, or an amplifier, each make a dome. A further one must help greatly. */
function withSecondDome(field: Field, first: Fit, least: number): Fit {
  const doubt = stiffDoubt(textureLeft(field, first), least);
  const base = fitUnder(field, first.shapes, doubt, 4, first);
  const next = withDome(field, base, doubt);
  return next.cost > base.cost - NEEDED_GAIN.further ? first : next;
}

/** An object's outskirts are smooth, so its texture is made to reach over them. The tip of a dome in a corner must not count. */
function fitFree(field: Field, shapes: Shape[], start: Fit): Fit {
  const rest = { ...field.texture, data: start.rest };
  const smooth = meanAround(rest, 1).data;
  const fine = textureOf({ ...rest, data: rest.data.map((value, at) => value - smooth[at]) }, field.error);
  const whole = textureLeft(field, start);
  const near = blurMap(whole, 3).data;
  const nebula = whole.data.map((own, at) => {
    const [x, y] = [at % rest.width, Math.floor(at / rest.width)];
    const isRim = Math.min(x, y, rest.width - 1 - x, rest.height - 1 - y) < RIM_CELLS;
    return isRim ? fine.data[at] : LIGHT_PER_TEXTURE * Math.max(own, 2 * (near[at] - 2 * field.error));
  });
  return fitUnder(field, shapes, { ...FREE_DOUBT, nebula }, 4, start);
}

/** `change` is how much the sky's slope changed through the night: from the middle to each edge, as a share of the sky. */
export function findGlow(cells: Cells, change: Point = { x: 0, y: 0 }, avoided: boolean[] = []): Glow {
  const field = { ...fieldOf(cells), avoided };
  const { light, texture, error, darkest, scales } = field;
  const flat = planeShapes(light, change);
  const first = fitUnder(field, flat, stiffDoubt(texture, 0), 4);
  // Where even the darkest quarter is uneven, no cell is surely sky.
  const least = 0.1 * (quantile(first.rest, 0.25) - quantile(first.rest, 0.02));
  const doubt = stiffDoubt(texture, least);
  const plane = fitUnder(field, flat, doubt, 6, first);
  const dome = withDome(field, plane, doubt);
  const bowl = fitUnder(field, [...flat, vignettingShape(light)], doubt, 10, dome);
  const vignetted = bowl.cost < dome.cost ? withDome(field, bowl, doubt) : bowl;
  const needed = Math.max(NEEDED_GAIN.vignetting, (GAIN_PER_UNEVENNESS * spreadOf(vignetted)) / error);
  const isVignetted = vignetted.cost < dome.cost - needed;
  const [base, chosen] = isVignetted ? [bowl, vignetted] : [plane, dome];
  const stiff = chosen.cost < base.cost - NEEDED_GAIN.further ? withSecondDome(field, chosen, least) : chosen;
  const supple = [...stiff.shapes, ...freeShapes(light)];
  const free = [1, 2, 3].reduce((start) => fitFree(field, supple, start), stiff);

  const left = Math.sqrt(Math.max(0, spreadOf(free) ** 2 - error ** 2));
  const taken = measureLevel(free.rest.map((value, at) => value - stiff.rest[at])).sigma;
  const isFree = spreadOf(free) < EVEN_SKY * error || taken > CLEAR_GAIN * (NOISE_SPREAD * left + 0.3 * error);
  const fit = isFree ? free : stiff;
  const skyTop = quantile(fit.rest, 0.05) + 8 * error;
  return {
    form: isFree ? "free" : isVignetted ? "vignetting" : fit === plane ? "plane" : "dome",
    at(u, v): number[] {
      const values = fit.shapes.map((shape) => shape.at(u, v));
      return fit.amounts.map((own, i) => darkest[i] + scales[i] * sum(own.map((amount, j) => amount * values[j])));
    },
    isSky: Array.from(fit.rest, (rest, at) => rest < skyTop && !avoided[at]),
    evidence: {
      dome_gain: rounded(plane.cost - dome.cost, 2),
      vignetting_gain: rounded(Math.max(0, dome.cost - vignetted.cost), 2),
      left_by_free_model: rounded(spreadOf(free) / error, 2),
    },
  };
}
