import { stat } from "node:fs/promises";
import { z } from "zod";
import { writeFits } from "../formats/fits-writer";
import { subjectKindOf } from "../imaging/subject-card";
import { historyCard, isLinear } from "./filters/cards";
import { takeImage } from "./hand-over";
import type { Port } from "./info";
import { bytesOf, defineModule } from "./module";
import { choiceParameter, numberParameter } from "./parameters";
import { writePicture } from "./picture";
import { describeAcquisition, withoutLocation } from "./picture-details";
import { writePreview } from "./preview";

const EXTENSIONS = { jpeg: "jpg", png: "png", tiff: "tif", fits: "fits" } as const;

/** Over the size of the image in floats. Besides that image, an encoder holds its samples and its output. */
const COSTS = {
  jpeg: { disk: 0.05, memory: 1.9 },
  png: { disk: 0.2, memory: 1.7 },
  tiff: { disk: 0.5, memory: 2.5 },
  fits: { disk: 1, memory: 1.1 },
};

const parameters = z.strictObject({
  format: choiceParameter({
    label: "Format",
    help: "JPEG and PNG are for sharing; 16-bit TIFF and 32-bit FITS are for further editing.",
    synonyms: ["file type", "file format"],
    choices: { jpeg: ["jpg"], png: [], tiff: ["tif", "16-bit tiff"], fits: ["fit"] },
    default: "jpeg",
  }),
  quality: numberParameter({
    label: "JPEG quality",
    help: "Higher keeps more detail in a larger file; only JPEG uses it.",
    synonyms: ["jpeg quality", "jpg quality"],
    raises: ["higher quality", "better quality"],
    lowers: ["lower quality", "smaller file"],
    integer: true,
    min: 1,
    max: 100,
    default: 92,
  }),
});

function outputsOf(format: keyof typeof EXTENSIONS): Port[] {
  const holds = format === "fits" ? "image" : "picture";
  return [{ name: "final", holds, type: "file", path: `processed/final.${EXTENSIONS[format]}` }];
}

export const exportPicture = defineModule({
  name: "export",
  title: "Export",
  summary: "Saves the image as a JPEG, a PNG, a 16-bit TIFF or a FITS file.",
  version: 2,
  synonyms: ["save", "exporting", "output"],
  position: 100,
  role: "export",
  inputs: [{ name: "image", holds: "image", type: "file" }],
  outputs: outputsOf("jpeg"),
  outputsFor: ({ format }) => outputsOf(format),
  parameters,
  demand: ({ format }, input) => ({
    diskBytes: COSTS[format].disk * bytesOf(input),
    memoryBytes: COSTS[format].memory * bytesOf(input),
  }),
  async run(step) {
    const { format, quality } = step.parameters;
    const path = step.outputs.final;
    step.progress(0, "Reading the image");
    const { image, cards } = await takeImage(step.inputs.image);
    const linear = isLinear(cards);
    if (linear && format !== "fits") {
      step.warn(
        "The image is still linear, so the picture will look almost black. Add a stretch step before the export.",
      );
    }
    step.signal.throwIfAborted();
    step.progress(0.3, "Writing the picture");
    if (format === "fits") writeFits(path, image, [...withoutLocation(cards), historyCard("export", { format })]);
    else await writePicture(path, image, format, quality, describeAcquisition(cards));
    // A picture's preview shows what the file shows, however dark.
    await writePreview(step.detailsFolder, image, {
      linear: linear && format === "fits",
      subject: subjectKindOf(cards),
    });
    step.measure({ width_px: image.width, height_px: image.height, size_bytes: (await stat(path)).size });
  },
});
