// The process that runs and measures one trial for the web server, and then ends.

import { mkdirSync } from "node:fs";
import { basename, dirname } from "node:path";
import { createThreadPool } from "../../compute/pool";
import { isNoxaraError, messageOf } from "../../errors";
import { fileError } from "../../file-error";
import type { Image } from "../../formats/image";
import { holdingScratch } from "../../formats/scratch";
import { measureDiscPicture } from "../../imaging/disc-quality";
import { screenStretch } from "../../imaging/midtone";
import { measurePicture } from "../../imaging/picture-quality";
import { reduceImage } from "../../imaging/reduce";
import { subjectKindOf } from "../../imaging/subject-card";
import { writePicture } from "../../modules/picture";
import { PREVIEW_SIDE_PX } from "../../modules/preview";
import { dropTrialFolders } from "../execution/spares";
import { requireStep } from "../graph";
import { pickPixels } from "../pixels/picture";
import { readStored } from "../pixels/stored-picture";
import { PROCESSED, resolveInProject } from "../step-paths";
import { readOrigins } from "./origins";
import { runAside } from "./run-aside";
import type { TrialProgress, TrialReply, TrialRequest } from "./schema";

const DETAIL_SIDE_PX = 600;
const JPEG_QUALITY = 92;

function middleOf(image: Image): Image {
  const [width, height] = [image.width, image.height].map((side) => Math.min(side, DETAIL_SIDE_PX));
  return pickPixels(image, { x: (image.width - width) >> 1, y: (image.height - height) >> 1, width, height });
}

async function save(dir: string, path: string, image: Image): Promise<void> {
  const file = resolveInProject(dir, path, PROCESSED);
  mkdirSync(dirname(file), { recursive: true });
  await writePicture(file, image, "jpeg", JPEG_QUALITY);
}

async function answer(request: TrialRequest): Promise<TrialReply> {
  const { dir, pictures } = request;
  try {
    const { file, steps, wired, keep } = await runAside(request, {
      executor: createThreadPool(),
      signal: new AbortController().signal,
      onProgress: (fraction, step) => process.send?.({ fraction, step } satisfies TrialProgress),
    });
    const { image, linear, cards } = await readStored(file);
    const subject = subjectKindOf(cards);
    if (pictures) {
      const visible = linear ? screenStretch(image, subject) : image;
      await save(dir, pictures.whole, reduceImage(visible, PREVIEW_SIDE_PX));
      await save(dir, pictures.detail, middleOf(visible));
    }
    const quality = subject
      ? measureDiscPicture(image, subject)
      : measurePicture(image, await readOrigins(dir, wired, requireStep(wired, request.endId)));
    keep();
    return { quality, steps };
  } catch (thrown) {
    const error = fileError(thrown);
    return { code: isNoxaraError(error) ? error.code : "failed", message: messageOf(error) };
  }
}

process.once("message", async (request: TrialRequest) => {
  // A server that has died cannot clear up.
  process.once("disconnect", () => {
    dropTrialFolders(request.dir, basename(request.scratch));
    process.exit(1);
  });
  process.send?.(await holdingScratch(() => answer(request)), () => process.exit());
});
