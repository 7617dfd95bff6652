import { z } from "zod";
import { findStars, typicalFwhmPx } from "../imaging/image-stars";
import { median, rounded } from "../imaging/statistics";
import { writeJsonFile } from "../json-file";
import type { Overlay, Table } from "./data/schema";
import { isLinear } from "./filters/cards";
import { handOver, takeImage } from "./hand-over";
import { defineModule } from "./module";
import { numberParameter } from "./parameters";
import { writePreview } from "./preview";

const RING_FWHMS = 5;

export const listStars = defineModule({
  name: "list_stars",
  title: "Star table",
  summary: "Measures the place, light and shape of the brightest stars, and rings them in the viewer.",
  version: 1,
  synonyms: ["star list", "star measurements"],
  position: 58,
  role: "measure",
  subjects: ["deep_sky"],
  needs: { stars: true, data: "linear" },
  inputs: [{ name: "image", holds: "image", type: "file" }],
  outputs: [
    { name: "table", holds: "table", type: "file", path: "processed/star_table.json" },
    { name: "marks", holds: "overlay", type: "file", path: "processed/star_marks.json" },
  ],
  parameters: z.strictObject({
    most: numberParameter({
      label: "Longest list",
      help: "How many stars are listed at most, brightest first.",
      integer: true,
      min: 10,
      max: 5000,
      default: 300,
    }),
  }),
  async run(step) {
    const { image, cards } = await takeImage(step.inputs.image);
    handOver(step.inputs.image, image);
    step.progress(0.2, "Finding the stars");
    const stars = findStars(image, step.parameters.most).slice(0, step.parameters.most);
    const hundredths = (value: number): number => Number(value.toFixed(2));
    const table: Table = {
      columns: ["x_px", "y_px", "flux", "fwhm_px", "roundness"],
      rows: stars.map(({ x, y, flux, fwhmPx, roundness }) => [
        ...[x, y].map(hundredths),
        rounded(flux, 5),
        ...[fwhmPx, roundness].map(hundredths),
      ]),
    };
    const overlay: Overlay = {
      marks: stars.map(({ x, y, fwhmPx }) => ({
        shape: "circle",
        x: hundredths(x),
        y: hundredths(y),
        size: hundredths(RING_FWHMS * fwhmPx),
      })),
    };
    if (stars.length === 0) step.warn("No stars were found, so the table is empty.");
    step.measure({
      stars: stars.length,
      median_fwhm_px: rounded(typicalFwhmPx(stars)),
      median_roundness: rounded(median(stars.map(({ roundness }) => roundness))),
    });
    await writeJsonFile(step.outputs.table, table, { durable: false });
    await writeJsonFile(step.outputs.marks, overlay, { durable: false });
    await writePreview(step.detailsFolder, image, { linear: isLinear(cards) });
  },
});
