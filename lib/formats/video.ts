// What the video formats share.
import type { StoredImage } from "./format";
import type { Card, PixelLayout } from "./image";
import { MAX_VIDEO_FRAMES } from "./limits";

/** Compressed by their nature, so never read. */
export const MOVIE_NAME = /\.(mp4|m4v|mov|mkv|webm|wmv|mpe?g|mts)$/i;

/** The command names no file of the user's, whose name could mean something to a shell. */
export function conversionAdvice(extension: string): string {
  return `Convert it to uncompressed AVI with "ffmpeg -i IN${extension} -an -c:v rawvideo -pix_fmt bgr24 OUT.avi"`;
}

export function checkFrameCount(frames: number): void {
  if (frames <= MAX_VIDEO_FRAMES) return;
  throw new Error(`it holds more than ${MAX_VIDEO_FRAMES} frames, which is the limit. Split it, or copy it again`);
}

type Video = {
  /** Of the first frame, top row first. */
  layout: PixelLayout;
  cards: Card[];
  frames: number;
  /** How many bytes after the first frame this one lies. */
  distanceOf(index: number): number;
  flaw?: string;
};

export function storedVideo({ layout, cards, frames, distanceOf, flaw }: Video): StoredImage {
  checkFrameCount(frames);
  const { width, height, planes, sample, offset } = layout;
  // A dark never reaches the depth that its lights do, so only the container gives both one scale.
  const fullScale = sample === "u8" ? 255 : 65535;
  return {
    header: { width, height, planes, cards, rowOrder: "TOP-DOWN", videoFrames: frames, fullScale },
    layout,
    everyFrame: () => Array.from({ length: frames }, (_, index) => ({ ...layout, offset: offset + distanceOf(index) })),
    flaw,
  };
}
