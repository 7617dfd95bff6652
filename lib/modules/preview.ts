import type { Image } from "../formats/image";
import { describeBlank } from "../imaging/blank";
import type { BrightSubject } from "../imaging/disc-levels";
import { screenStretch } from "../imaging/midtone";
import { reduceImage } from "../imaging/reduce";
import { diskPath } from "../paths";
import type { Recorder } from "../recorder";
import { writePicture } from "./picture";

export const PREVIEW_SIDE_PX = 1200;
const PREVIEW_QUALITY = 88;

export function warnIfBlank(step: Pick<Recorder, "warn">, image: Image): void {
  const blank = describeBlank(image);
  if (blank) step.warn(blank);
}

/** Writes `preview.jpg`. Linear data gets a screen stretch, since it would look black. */
export async function writePreview(
  detailsFolder: string,
  image: Image,
  options: { linear: boolean; subject?: BrightSubject },
): Promise<void> {
  const reduced = reduceImage(image, PREVIEW_SIDE_PX);
  const visible = options.linear ? screenStretch(reduced, options.subject) : reduced;
  await writePicture(diskPath(detailsFolder, "preview.jpg"), visible, "jpeg", PREVIEW_QUALITY);
}
