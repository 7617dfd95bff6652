// Finds the glow under an image. It starts with a tilted plane, and bends only on evidence: a large misfit is none,
// since that is what a nebula leaves.
import { measureLevel, quantile, rounded, sum } from "../statistics";
import type { Cells } from "../subject/cells";
import { blurMap } from "../subject/maps";
import type { Point } from "../transform";
import { type Field, fieldOf } from "./field";
import { type Doubt, type Fit, fitUnder, meanAmount } from "./fit";
import { domeShapes, freeShapes, planeShapes, vignettingShape } from "./shapes";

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
const STIFF_DOUBT = { shared: 6, colour: 0.3 };
const FREE_DOUBT = { shared: 2, colour: 0.6 };
/** By how much each must lower a fit's cost. Vignetting looks like a nebula in the middle, so it needs far more. */
const NEEDED_GAIN = { dome: 4, vignetting: 25 };
/** Between its 10th and 60th percentiles, noise spans this many standard deviations. */
const NOISE_SPREAD = 1.54;
/** A free model is believed if it leaves a sky that is this even, in a cell's errors. */
const EVEN_SKY = 2.2;
/** It is also believed if it takes off this many times what it leaves. */
const CLEAR_GAIN = 5;
const FINALISTS = 3;

function spreadOf({ rest }: Fit): number {
  return (quantile(rest, 0.6) - quantile(rest, 0.1)) / NOISE_SPREAD;
}

/** The likeliest one dome of light on top of `base`, or else `base` itself. */
function withDome(field: Field, base: Fit, doubt: Doubt): Fit {
  const ranked = (fits: Fit[]): Fit[] =>
    fits.filter((fit) => meanAmount(fit, base.shapes.length) > 0).sort((a, b) => a.cost - b.cost);
  const tried = ranked(domeShapes(field.light).map((dome) => fitUnder(field, [...base.shapes, dome], doubt, 3, base)));
  const [best] = ranked(tried.slice(0, FINALISTS).map((fit) => fitUnder(field, fit.shapes, doubt, 8, fit)));
  return best && best.cost < base.cost - NEEDED_GAIN.dome ? best : base;
}

/** An object's outskirts are smooth, so its texture is made to reach over them. */
function freeDoubt({ texture, error }: Field): Doubt {
  const near = blurMap(texture, 3).data;
  const nebula = texture.data.map((own, at) => LIGHT_PER_TEXTURE * Math.max(own, 2 * (near[at] - 2 * error)));
  return { ...FREE_DOUBT, nebula };
}

/** `change` is how much the sky's slope changed through the night: from the middle to each edge, as a share of the sky. */
export function findGlow(cells: Cells, change: Point = { x: 0, y: 0 }): Glow {
  const field = fieldOf(cells);
  const { light, texture, error, darkest, scales } = field;
  const flat = planeShapes(light, change);
  const doubt = { ...STIFF_DOUBT, nebula: texture.data.map((each) => LIGHT_PER_TEXTURE * each) };
  const first = fitUnder(field, flat, doubt, 4);
  // Where even the darkest quarter is uneven, no cell is surely sky.
  const least = 0.1 * (quantile(first.rest, 0.25) - quantile(first.rest, 0.02));
  doubt.nebula = doubt.nebula.map((each) => Math.hypot(each, least));
  const plane = fitUnder(field, flat, doubt, 6, first);
  const dome = withDome(field, plane, doubt);
  const bowl = fitUnder(field, [...flat, vignettingShape(light)], doubt, 10, dome);
  const vignetted = bowl.cost < dome.cost ? withDome(field, bowl, doubt) : bowl;
  const stiff = vignetted.cost < dome.cost - NEEDED_GAIN.vignetting ? vignetted : dome;
  const free = fitUnder(field, [...dome.shapes, ...freeShapes(light)], freeDoubt(field), 8, stiff);

  const left = Math.sqrt(Math.max(0, spreadOf(free) ** 2 - error ** 2));
  const taken = measureLevel(free.rest.map((value, at) => value - stiff.rest[at])).sigma;
  const isFree = spreadOf(free) < EVEN_SKY * error || taken > CLEAR_GAIN * (NOISE_SPREAD * left + 0.3 * error);
  const fit = isFree ? free : stiff;
  const skyTop = quantile(fit.rest, 0.05) + 8 * error;
  return {
    form: isFree ? "free" : fit === plane ? "plane" : fit === dome ? "dome" : "vignetting",
    at(u, v): number[] {
      const values = fit.shapes.map((shape) => shape.at(u, v));
      return fit.amounts.map((own, i) => darkest[i] + scales[i] * sum(own.map((amount, j) => amount * values[j])));
    },
    isSky: Array.from(fit.rest, (rest) => rest < skyTop),
    evidence: {
      dome_gain: rounded(plane.cost - dome.cost, 2),
      vignetting_gain: rounded(Math.max(0, dome.cost - vignetted.cost), 2),
      left_by_free_model: rounded(spreadOf(free) / error, 2),
    },
  };
}
