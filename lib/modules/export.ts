import { stat } from "node:fs/promises";
import { z } from "zod";
import { writeFits } from "../formats/fits-writer";
import { readWcs } from "../formats/geometry/wcs";
import { subjectKindOf } from "../imaging/subject-card";
import { historyCard, isLinear } from "./filters/cards";
import type { Loaded } from "./filters/contract";
import { planOnWhole, renderWhole } from "./filters/whole";
import { takeImage } from "./hand-over";
import type { Port } from "./info";
import { bytesOf, defineModule, type StepContext } from "./module";
import { autoNumberParameter, choiceParameter, numberParameter, withoutDefaults } from "./parameters";
import { writePicture } from "./picture";
import { describeAcquisition, withoutLocation } from "./picture-details";
import { warnIfBlank, writePreview } from "./preview";
import { shrink } from "./resize";

const EXTENSIONS = { jpeg: "jpg", png: "png", tiff: "tif", fits: "fits" } as const;

/** In bytes: each sample as it is handed to the encoder, and each pixel in the encoder and on disk, where it is always RGB. */
const PICTURE_COSTS = {
  jpeg: { sample: 1, encoder: 12, disk: 0.5 },
  png: { sample: 1, encoder: 1.5, disk: 1.5 },
  tiff: { sample: 2, encoder: 6.5, disk: 6 },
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
  max_side: autoNumberParameter({
    label: "Largest side",
    help: "Shrinks this file alone until its longer side fits; auto is the full size.",
    synonyms: ["export size", "size limit"],
    unit: "px",
    integer: true,
    min: 64,
    max: 16000,
  }),
});

function outputsOf(format: keyof typeof EXTENSIONS): Port[] {
  const holds = format === "fits" ? "image" : "picture";
  return [{ name: "final", holds, type: "file", path: `processed/final.${EXTENSIONS[format]}` }];
}

async function atSize(step: StepContext<z.output<typeof parameters>>): Promise<Loaded> {
  const loaded = await takeImage(step.inputs.image);
  const { max_side: longSide } = step.parameters;
  if (longSide === "auto") return loaded;
  const inputs = [{ ...loaded, port: "image" }];
  const planned = await planOnWhole(shrink.filter, { long_side: longSide }, inputs, step);
  return planned.plan === null ? loaded : (await renderWhole(planned, inputs, step))[0];
}

export const exportPicture = defineModule({
  name: "export",
  title: "Export",
  summary: "Saves the image as a JPEG, a PNG, a 16-bit TIFF or a FITS file. Add another for each further file.",
  version: 2,
  synonyms: ["save", "exporting", "output"],
  position: 100,
  role: "export",
  inputs: [{ name: "image", holds: "image", type: "file" }],
  outputs: outputsOf("jpeg"),
  outputsFor: ({ format }) => outputsOf(format),
  parameters,
  identity: (given) => withoutDefaults(parameters, given, ["format", "quality"]),
  preparation: ({ max_side }) =>
    max_side === "auto" ? undefined : { module: shrink, parameters: { long_side: max_side } },
  demand({ format, max_side }, input) {
    if (format === "fits") return { memoryBytes: bytesOf(input) };
    const { sample, encoder, disk } = PICTURE_COSTS[format];
    const { channels } = input;
    const pixels = Math.min(input.pixels, max_side === "auto" ? Number.POSITIVE_INFINITY : max_side ** 2);
    return { diskBytes: disk * pixels, memoryBytes: bytesOf(input) + pixels * (sample * channels + encoder) };
  },
  async run(step) {
    const { format, quality } = step.parameters;
    const path = step.outputs.final;
    step.progress(0, "Reading the image");
    const { image, cards } = await atSize(step);
    const linear = isLinear(cards);
    if (linear && format !== "fits") {
      step.warn(
        "The image is still linear, so the picture will look almost black. Add a stretch step before the export.",
      );
    }
    // A picture holds only what lies from black to white.
    if (format === "fits" || image.data.some((value) => value > 0 && value < 1)) warnIfBlank(step, image);
    else warnIfBlank(step, { ...image, data: image.data.map((value) => Math.max(0, Math.min(1, value))) });
    step.signal.throwIfAborted();
    step.progress(0.3, "Writing the picture");
    if (format === "fits") writeFits(path, image, [...withoutLocation(cards), historyCard("export", { format })]);
    else await writePicture(path, image, format, quality, describeAcquisition(cards), { wcs: readWcs(cards) });
    // A picture's preview shows what the file shows, however dark.
    await writePreview(step.detailsFolder, image, {
      linear: linear && format === "fits",
      subject: subjectKindOf(cards),
    });
    step.measure({ width_px: image.width, height_px: image.height, size_bytes: (await stat(path)).size });
  },
});
