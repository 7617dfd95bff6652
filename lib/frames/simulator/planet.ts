// Video frames of a planet or a lunar surface through unsteady air, whose true picture is known.
import { closeSync, openSync, writeSync } from "node:fs";
import type { Image } from "../../formats/image";
import { type BayerPattern, cellChannels } from "../../imaging/bayer";
import { blankImage, interleave } from "../../imaging/planes";
import { gaussianTaps } from "../../imaging/tile-buffers";
import { fractal } from "./fractal";
import { normalTable, Random } from "./random";

export const VIDEO_DEFAULTS = {
  seed: 1,
  width: 160,
  height: 128,
  frames: 60,
  subject: "disc" as "disc" | "surface",
  /** A pattern makes a mosaic, and "RGB" three planes. */
  colour: null as BayerPattern | "RGB" | null,
  /** The disc's radius, as a share of the shorter side. */
  radiusShare: 0.33,
  /** The standard deviations of a whole frame's shift, and of the local shifts. */
  jitterPx: 2.5,
  warpPx: 1.2,
  /** The σ of the blur lies between these, mostly nearer the first. */
  blurPx: [0.7, 2.6],
  /** How far red lies below green, and blue above it. */
  dispersionPx: 0,
  /** Shares of full scale. */
  noise: 0.015,
  offset: 0.02,
  /** By the frame's index, from 0. */
  overrides: {} as Record<number, { dx?: number; dy?: number; blurPx?: number; noise?: number; brightness?: number }>,
};
export type VideoOptions = Partial<typeof VIDEO_DEFAULTS>;

export type SimulatedVideo = {
  /** Three planes if the video is in colour. */
  truth: Image;
  /** As the camera would store it, from 0 to 1. */
  frame(index: number): Image;
  blurOf(index: number): number;
};

const TINT = [1, 0.85, 0.62];
const SCENE_MARGIN_PX = 48;
const BLUR_STEPS = 8;
const WARP_CELL_PX = 8;
const WARP_FEATURE_PX = 70;
const SER_COLOURS = { RGGB: 8, GRBG: 9, GBRG: 10, BGGR: 11, RGB: 100 };

function brightnessAt(x: number, y: number, video: typeof VIDEO_DEFAULTS): number {
  const [u, v] = [x + 100 * video.seed, y];
  const fine = 0.16 * fractal(u / 14, v / 14, 3, 0.75);
  if (video.subject === "surface") return 0.45 * (1 + 0.4 * fractal(u / 60, v / 60, 2, 0.6) + 1.5 * fine);
  const distance = Math.hypot(x - video.width / 2, y - video.height / 2);
  const inside = 1 - (distance / (video.radiusShare * Math.min(video.width, video.height))) ** 2;
  return inside > 0 ? 0.6 * inside ** 0.25 * (1 + 0.3 * fractal(u / 150, v / 12, 1, 1) + fine) : 0;
}

function blurAndTranspose({ width, height, data }: Image, taps: number[]): Image {
  const result = blankImage(height, width, 1);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      let total = taps[0] * data[y * width + x];
      for (let i = 1; i < taps.length; i++) {
        total += taps[i] * (data[y * width + Math.max(0, x - i)] + data[y * width + Math.min(width - 1, x + i)]);
      }
      result.data[x * height + y] = total;
    }
  }
  return result;
}

function sampleAt({ width, height, data }: Image, x: number, y: number): number {
  const u = Math.max(0, Math.min(width - 1.001, x));
  const v = Math.max(0, Math.min(height - 1.001, y));
  const at = Math.floor(v) * width + Math.floor(u);
  const across = u - Math.floor(u);
  const upper = data[at] + across * (data[at + 1] - data[at]);
  return upper + (v - Math.floor(v)) * (data[at + width] + across * (data[at + width + 1] - data[at + width]) - upper);
}

function paint(
  width: number,
  height: number,
  planes: number,
  valueAt: (x: number, y: number, plane: number) => number,
): Image {
  const image = blankImage(width, height, planes);
  for (let plane = 0, at = 0; plane < planes; plane++) {
    for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) image.data[at++] = valueAt(x, y, plane);
  }
  return image;
}

export function simulateVideo(options: VideoOptions = {}): SimulatedVideo {
  const video = { ...VIDEO_DEFAULTS, ...options };
  const { width, height, colour, seed } = video;
  const margin = SCENE_MARGIN_PX;
  const scene = paint(width + 2 * margin, height + 2 * margin, 1, (x, y) =>
    brightnessAt(x - margin, y - margin, video),
  );
  const blurred = new Map<number, Image>();
  function blurOf(index: number): number {
    const step = Math.floor(BLUR_STEPS * new Random(seed, `blur ${index}`).uniform() ** 1.3) / (BLUR_STEPS - 1);
    return video.overrides[index]?.blurPx ?? video.blurPx[0] + step * (video.blurPx[1] - video.blurPx[0]);
  }
  function frame(index: number): Image {
    const [random, blurPx, normals] = [new Random(seed, `frame ${index}`), blurOf(index), normalTable()];
    const seen =
      blurred.get(blurPx) ?? blurAndTranspose(blurAndTranspose(scene, gaussianTaps(blurPx)), gaussianTaps(blurPx));
    blurred.set(blurPx, seen);
    const jitter = { dx: video.jitterPx * random.normal(), dy: video.jitterPx * random.normal() };
    const { dx, dy, noise, brightness } = { ...jitter, noise: video.noise, brightness: 1, ...video.overrides[index] };
    const [across, down] = [dx, dy].map((shift) => {
      const [u, v, step] = [random.uniform(0, 200), random.uniform(0, 200), WARP_CELL_PX / WARP_FEATURE_PX];
      const [columns, rows] = [width, height].map((side) => Math.ceil(side / WARP_CELL_PX) + 2);
      // The noise has a standard deviation of about a quarter.
      return paint(
        columns,
        rows,
        1,
        (x, y) => margin - shift + 4 * video.warpPx * fractal(u + x * step, v + y * step, 1, 1),
      );
    });
    const cell = cellChannels(colour === "RGB" ? null : colour);
    return paint(width, height, colour === "RGB" ? 3 : 1, (x, y, plane) => {
      const channel = colour === "RGB" ? plane : colour ? cell[2 * (y & 1) + (x & 1)] : 1;
      const fromX = x + sampleAt(across, x / WARP_CELL_PX, y / WARP_CELL_PX);
      const fromY = y + sampleAt(down, x / WARP_CELL_PX, y / WARP_CELL_PX) + (channel - 1) * video.dispersionPx;
      const light = brightness * (colour ? TINT[channel] : 1) * sampleAt(seen, fromX, fromY);
      return Math.max(0, Math.min(1, video.offset + light + noise * normals[random.bits() & 65535]));
    });
  }
  const truth = paint(
    width,
    height,
    colour ? 3 : 1,
    (x, y, plane) => (colour ? TINT[plane] : 1) * sampleAt(scene, x + margin, y + margin),
  );
  return { truth, frame, blurOf };
}

/** Writes an 8-bit SER file. */
export function writeSimulatedVideo(path: string, options: VideoOptions = {}): SimulatedVideo {
  const { width, height, frames, colour } = { ...VIDEO_DEFAULTS, ...options };
  const video = simulateVideo(options);
  const header = Buffer.alloc(178);
  header.write("LUCAM-RECORDER");
  [colour ? SER_COLOURS[colour] : 0, 0, width, height, 8, frames].forEach((value, field) => {
    header.writeInt32LE(value, 18 + 4 * field);
  });
  const file = openSync(path, "w");
  try {
    writeSync(file, header);
    for (let index = 0; index < frames; index++) {
      const image = video.frame(index);
      writeSync(file, interleave(image, new Uint8Array(image.data.length)));
    }
  } finally {
    closeSync(file);
  }
  return video;
}
