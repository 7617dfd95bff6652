import type { Image, RowOrder } from "../formats/image";
import type { CombineReport } from "../frames/combine";
import type { PixelSource } from "../frames/pixel-source";
import { makeThumbnail, thumbnailFactor } from "../frames/thumbnail-task";
import type { BrightSubject } from "../imaging/disc-levels";
import { screenStretch } from "../imaging/midtone";
import type { Point } from "../imaging/transform";
import { diskPath } from "../paths";
import type { StepContext } from "./module";
import { writePicture } from "./picture";
import { PREVIEW_SIDE_PX, warnIfBlank, writePreview } from "./preview";

const MARKED_STARS = 60;
const RING_COLOUR = [0.35, 0.9, 0.65];
const RING_RADIUS_SHARE = 0.011;
/** This many rejected values in a block show as white. */
const MOST_REJECTED_SHOWN = 8;

function withRings(image: Image, centres: Point[]): Image {
  const { width, height } = image;
  const length = width * height;
  const data = new Float32Array(3 * length);
  for (const channel of [0, 1, 2]) {
    const plane = channel % image.planes;
    data.set(image.data.subarray(plane * length, (plane + 1) * length), channel * length);
  }
  const radius = Math.max(5, RING_RADIUS_SHARE * Math.max(width, height));
  for (const centre of centres) {
    for (let y = Math.max(0, Math.floor(centre.y - radius)); y < Math.min(height, centre.y + radius + 1); y++) {
      for (let x = Math.max(0, Math.floor(centre.x - radius)); x < Math.min(width, centre.x + radius + 1); x++) {
        const ink = 1 - Math.abs(Math.hypot(x - centre.x, y - centre.y) - radius);
        for (let channel = 0, at = y * width + x; ink > 0 && channel < 3; channel++, at += length) {
          data[at] += ink * (RING_COLOUR[channel] - data[at]);
        }
      }
    }
  }
  return { width, height, planes: 3, data };
}

/** The step's preview of a frame that may be too large to hold, with a ring around the brightest of `stars`. */
export async function writeFramePreview(
  step: Pick<StepContext<unknown>, "executor" | "detailsFolder"> & Partial<Pick<StepContext<unknown>, "warn">>,
  source: PixelSource,
  rowOrder: RowOrder,
  stars: Point[] = [],
  subject?: BrightSubject,
): Promise<void> {
  const input = { source, rowOrder, longSidePx: PREVIEW_SIDE_PX };
  const thumbnail = await makeThumbnail(input, step.executor);
  warnIfBlank({ warn: (message) => step.warn?.(message) }, thumbnail);
  if (stars.length === 0) return writePreview(step.detailsFolder, thumbnail, { linear: true, subject });
  const factor = thumbnailFactor(input);
  const centres = stars.slice(0, MARKED_STARS).map(({ x, y }) => {
    const row = (y + 0.5) / factor - 0.5;
    return { x: (x + 0.5) / factor - 0.5, y: rowOrder === "TOP-DOWN" ? row : thumbnail.height - 1 - row };
  });
  await writePreview(step.detailsFolder, withRings(screenStretch(thumbnail), centres), { linear: false });
}

/** Writes `rejection.png`, at half size: the brighter a pixel, the more values were rejected there. */
export async function writeRejectionMap(detailsFolder: string, { map, rejected }: CombineReport): Promise<void> {
  const data = new Float32Array(rejected.length);
  for (let i = 0; i < data.length; i++) if (rejected[i]) data[i] = rejected[i] / MOST_REJECTED_SHOWN;
  await writePicture(diskPath(detailsFolder, "rejection.png"), { ...map, planes: 1, data }, "png", 100);
}
