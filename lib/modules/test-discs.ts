// For tests: lucky stacks with a known truth.
import type { Card, Image } from "../formats/image";
import { simulateVideo, type VideoOptions } from "../frames/simulator/planet";
import { subjectCard } from "../imaging/subject-card";

export const DISC_OFFSET = 0.02;

export type TestStack = { image: Image; truth: Image; cards: Card[] };

/** One still and rather clean frame stands for the stack. It is 160×128, with a disc of radius 42 px in the middle. */
export function luckyStackOf(options: VideoOptions & { blur?: number; dx?: number; dy?: number } = {}): TestStack {
  const { blur = 1.4, dx = 0, dy = 0, subject = "disc" } = options;
  const still = { warpPx: 0, noise: 0.001, offset: DISC_OFFSET, overrides: { 0: { dx, dy, blurPx: blur } } };
  const video = simulateVideo({ ...still, ...options });
  return { image: video.frame(0), truth: video.truth, cards: [subjectCard(subject)] };
}

export function mapped(image: Image, change: (value: number, plane: number, at: number) => number): Image {
  const size = image.width * image.height;
  return { ...image, data: image.data.map((value, at) => change(value, Math.floor(at / size), at % size)) };
}
