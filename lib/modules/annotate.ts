import { stat } from "node:fs/promises";
import { z } from "zod";
import { shiftBy } from "../formats/geometry/affine";
import { readWcs } from "../formats/geometry/wcs";
import { screenStretch } from "../imaging/midtone";
import { wholeOf } from "../imaging/rect";
import { writeJsonFile } from "../json-file";
import { STAR, titleOf } from "../sky/catalogues/objects";
import { layOut } from "../sky/chart/layout";
import type { Chart, ChartObject } from "../sky/chart/schema";
import { svgOf } from "../sky/chart/svg";
import { objectsDecision } from "../sky/describe";
import { objectsIn, type Placed } from "../sky/field";
import type { Overlay } from "./data/schema";
import { isLinear } from "./filters/cards";
import { handOver, takeImage } from "./hand-over";
import { bytesOf, defineModule } from "./module";
import { booleanParameter, numberParameter } from "./parameters";
import { writePicture } from "./picture";
import { describeAcquisition } from "./picture-details";
import { writePreview } from "./preview";

const MOST_OBJECTS = 500;
const QUALITY = 90;
/** Of the picture's longer side, so that the text can be read when the picture fills a screen. */
const TEXT_SHARE = 1 / 75;
const SMALLEST_TEXT_PX = 11;
/** The encoder holds each pixel with the drawing's, in bytes. */
const DRAWING_BYTES = 24;

function shows(label: string, help: string): ReturnType<typeof booleanParameter> {
  return booleanParameter({ label, help, default: true });
}

function chartObjectOf({ object, ellipse }: Placed): ChartObject {
  const [x, y, major, minor, angle_rad] = [ellipse.x, ellipse.y, ellipse.major, ellipse.minor, ellipse.angleRad].map(
    (value) => Number(value.toFixed(2)),
  );
  const { kind, magnitude } = object;
  return { title: titleOf(object), kind, is_star: kind === STAR, magnitude, x, y, major, minor, angle_rad };
}

export const annotate = defineModule({
  name: "annotate",
  title: "Label the sky",
  summary: "Names the objects and bright stars of a solved picture, as a layer in the viewer and in a second JPEG.",
  version: 1,
  synonyms: ["annotation", "annotations", "labels"],
  position: 99,
  role: "measure",
  subjects: ["deep_sky"],
  needs: { stars: true },
  inputs: [{ name: "image", holds: "image", type: "file" }],
  outputs: [
    { name: "annotated", holds: "picture", type: "file", path: "processed/annotated.jpg" },
    { name: "labels", holds: "overlay", type: "file", path: "processed/labels.json" },
  ],
  parameters: z.strictObject({
    objects: shows("Object names", "Outlines and names galaxies, nebulae and clusters."),
    star_names: shows("Star names", "Names the stars that the eye can see."),
    grid: shows("Grid", "Draws lines of right ascension and declination."),
    compass: shows("Compass", "Shows north and east."),
    scale_bar: shows("Scale bar", "Shows a length on the sky."),
    text_size: numberParameter({
      label: "Text size",
      help: "Scales the text in the JPEG; smaller text leaves room for more names.",
      min: 0.5,
      max: 3,
      default: 1,
    }),
  }),
  demand: (_, input) => ({ diskBytes: input.pixels / 2, memoryBytes: bytesOf(input) + DRAWING_BYTES * input.pixels }),
  async run(step) {
    const { objects, star_names, grid, compass, scale_bar, text_size } = step.parameters;
    const { image, cards } = await takeImage(step.inputs.image);
    handOver(step.inputs.image, image);
    const wcs = readWcs(cards);
    const placed = wcs ? objectsIn(wcs, image) : [];
    const wanted = placed.filter(({ object }) => (object.kind === STAR ? star_names : objects)).slice(0, MOST_OBJECTS);
    const chart: Chart | undefined = wcs && { wcs, objects: wanted.map(chartObjectOf), grid, compass, scale_bar };
    const em = text_size * Math.max(SMALLEST_TEXT_PX, TEXT_SHARE * Math.max(image.width, image.height));
    const drawing = chart && layOut(chart, shiftBy({ x: 0.5, y: 0.5 }), wholeOf(image), em);
    step.progress(0.3, "Drawing the labels");
    const linear = isLinear(cards);
    const extras = { wcs, drawing: drawing && svgOf(drawing, image, em) };
    const path = step.outputs.annotated;
    await writePicture(
      path,
      linear ? screenStretch(image) : image,
      "jpeg",
      QUALITY,
      describeAcquisition(cards),
      extras,
    );
    await writeJsonFile(step.outputs.labels, { marks: [], chart } satisfies Overlay, { durable: false });
    await writePreview(step.detailsFolder, image, { linear });
    if (!drawing) {
      const reason =
        "The image has no position on the sky, so nothing is labelled. That needs a Plate solve step that succeeds.";
      step.decide({ parameter: "labels", value: "none", reason, evidence: {} });
      return step.measure({ solved: false });
    }
    step.decide(objectsDecision(placed, image));
    step.measure({
      objects_named: drawing.labels.filter(({ ink }) => ink === "object" || ink === "star").length,
      width_px: image.width,
      height_px: image.height,
      size_bytes: (await stat(path)).size,
    });
  },
});
