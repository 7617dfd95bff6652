// Levels are in 16-bit counts (ADU), at one electron a count.
import type { RowOrder } from "../../formats/image";
import type { BayerPattern } from "../frame";
import { COLOUR_BANDS, PASSBANDS, type Passband, type PassbandName } from "./passbands";

/** How the sky lies on the sensor: turned clockwise about the centre, then shifted. */
export type Pose = { dx: number; dy: number; rotationDeg: number };

/** What may differ from one light to the next. */
export type LightOptions = Partial<Pose> & {
  fwhmPx?: number;
  skyAdu?: number;
  /** The share of starlight that cloud takes, from 0 to 1. */
  cloud?: number;
  /** How far the stars are drawn out. */
  trailPx?: number;
  /** Clockwise from the horizontal. */
  trailDeg?: number;
  /** Only sky: no stars and no nebula. */
  starless?: boolean;
  satellite?: boolean;
  cards?: Record<string, string | number | boolean | null>;
};

export const NIGHT_DEFAULTS = {
  seed: 1,
  width: 320,
  height: 240,
  lights: 8,
  darks: 0,
  flats: 0,
  bias: 0,
  darkflats: 0,
  /** The pattern of the picture's top left cell; null for a mono camera. */
  bayer: null as BayerPattern | null,
  rowOrder: "TOP-DOWN" as RowOrder,
  object: "Simulated field",
  filter: null as string | null,
  /** What a mono camera's filter passes. With null, it sees the nebula's red and colourless stars. */
  passband: null as PassbandName | null,
  /** Sets the header and the thermal signal. The sky and the stars are given per frame. */
  exposureSeconds: 60,
  flatExposureSeconds: 2,
  /** How many lie in the undithered frame. */
  stars: 120,
  /** The faintest star's total counts. The others follow a power law. */
  faintestStarAdu: 2500,
  fwhmPx: 3,
  /** The seeing's standard deviation between frames, as a share of `fwhmPx`. */
  seeingSpread: 0,
  /** How much wider stars are at the right edge than at the left, and in the corners than in the middle, as shares. */
  tilt: 0,
  curvature: 0,
  /** How far stars in the corners are drawn out, away from the middle. */
  comaPx: 0,
  skyAdu: 600,
  /** The sky's rise from left to right, as a share of its level. */
  gradient: 0,
  /** About the nebula's brightest level; 0 for none. */
  nebulaAdu: 0,
  /** The peak of a galaxy's core in the middle of the field; 0 for none. */
  coreAdu: 0,
  /** A comet's place at the first light, its motion from each light to the next, its peak, and the radius of its core. */
  comet: null as { x: number; y: number; dx: number; dy: number; peakAdu: number; corePx: number } | null,
  /** The largest shift along each axis. The first light has none. */
  ditherPx: 6,
  rotationDegPerFrame: 0,
  /** The index of the first light that is turned by 180°. */
  meridianFlipAt: null as number | null,
  /** The index of a light that a satellite crosses. */
  satelliteAt: null as number | null,
  /** In each light and dark. */
  cosmicRays: 0,
  /** The share of light lost in the corners. */
  vignetting: 0,
  dustMotes: 0,
  hotPixels: 0,
  coldPixels: 0,
  biasAdu: 500,
  readNoiseAdu: 5,
  darkAduPerSecond: 0.1,
  /** How much the thermal signal differs from pixel to pixel, as a share of it. */
  darkSpread: 0,
  /** Added to every header. Null removes a card. */
  cards: {} as NonNullable<LightOptions["cards"]>,
  /** By the light's index, from 0. */
  overrides: {} as Record<number, LightOptions>,
};

export type Night = typeof NIGHT_DEFAULTS;
export type NightOptions = Partial<Night>;

/** What each of the camera's channels sees. */
export function bandsOf({ bayer, passband }: Night): Passband[] {
  if (bayer) return COLOUR_BANDS;
  return [passband ? PASSBANDS[passband] : { ...PASSBANDS.red, reddening: 0 }];
}
