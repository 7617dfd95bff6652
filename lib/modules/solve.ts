import { z } from "zod";
import { writeFits } from "../formats/fits-writer";
import { hasWcs, withoutWcs, withWcs } from "../formats/geometry/wcs";
import type { Card } from "../formats/image";
import { readFields } from "../frames/header-fields";
import { rounded } from "../imaging/statistics";
import { titleOf } from "../sky/catalogues/objects";
import { limitingMagnitudeOf, objectsDecision, pointingOf } from "../sky/describe";
import { mainObjectOf, objectsIn } from "../sky/field";
import { ARCSEC_PER_UM_AT_1_MM } from "../sky/solving/hints";
import type { Method, Solved, Unsolved } from "../sky/solving/solve";
import { formatAngle, formatPlace } from "../sky/wording";
import { historyCard, isLinear, withCard } from "./filters/cards";
import { handOver, takeImage } from "./hand-over";
import { defineModule, type Recorder } from "./module";
import { booleanParameter } from "./parameters";
import { writePreview } from "./preview";
import { locate } from "./sky/locate";

const METHODS: Record<Method, string> = {
  header: "The stars confirm the position that the header had.",
  hint: "The stars were found near the header's pointing or its object.",
  blind: "The stars were found by a search of the whole sky.",
};

export const MIRRORED =
  "The image is a mirror image of the sky, as a diagonal or a camera's row order makes it. Turn on North up in the crop to put that right.";

function recordSolution(step: Recorder, solved: Solved & { catalogue: string }, cards: Card[]): Card[] {
  const { wcs, field, method, catalogue } = solved;
  const { ra, dec, rotation, scale_arcsec, mirrored, ...fit } = pointingOf(solved);
  const sides = [field.width, field.height].map((side) => formatAngle((side * scale_arcsec) / 3600)).join(" × ");
  step.decide({
    parameter: "position",
    value: formatPlace({ ra, dec }),
    reason: `${METHODS[method]} ${fit.stars_matched} of them match ${catalogue} to ${fit.error_arcsec}″, over a field of ${sides}.`,
    evidence: {
      method,
      stars_found: field.stars.length,
      log10_chance: Math.round(solved.logChance / Math.LN10),
      distortion_order: Math.max(0, ...wcs.sip.map(({ p, q }) => p + q)),
    },
  });
  const placed = objectsIn(wcs, field);
  step.decide(objectsDecision(placed, field));
  if (mirrored) step.warn(MIRRORED);
  const [fields, main] = [readFields(cards), mainObjectOf(placed, field)];
  const pixelUm = fields.number("pixel_width");
  step.measure({
    ...(main && { object: titleOf(main) }),
    scale_arcsec,
    ...(pixelUm && { focal_length_mm: rounded((ARCSEC_PER_UM_AT_1_MM * pixelUm) / scale_arcsec, 4) }),
    ...(isLinear(cards) && { limiting_magnitude: limitingMagnitudeOf(solved) }),
    ...{ solved: true, ra_deg: ra, dec_deg: dec, rotation_deg: rotation, mirrored, ...fit },
  });
  const named = main && !fields.text("object") ? withCard(cards, { keyword: "OBJECT", value: main.names[0] }) : cards;
  return withWcs(named, wcs);
}

function recordFailure(step: Recorder, { reason, field, contradicts }: Unsolved, cards: Card[]): Card[] {
  const isKept = hasWcs(cards) && !contradicts;
  step.decide({
    parameter: "position",
    value: isKept ? "unchecked" : "unknown",
    reason: `${reason} ${isKept ? "The header's own position stays, unchecked." : "The later steps do without a position."}`,
    evidence: { stars_found: field.stars.length },
  });
  step.measure({ solved: false });
  if (contradicts) step.warn("The header's position (its WCS) does not fit the stars, so it was removed.");
  return contradicts ? withoutWcs(cards) : cards;
}

export const solve = defineModule({
  name: "solve",
  title: "Plate solve",
  summary: "Finds where the image lies on the sky, from its stars, and writes that into the header.",
  version: 1,
  synonyms: ["plate solving", "astrometry", "astrometric solution"],
  position: 41,
  role: "measure",
  subjects: ["deep_sky"],
  needs: { stars: true },
  inputs: [{ name: "image", holds: "image", type: "file" }],
  outputs: [{ name: "solved", holds: "image", type: "file", path: "processed/solved.fits" }],
  parameters: z.strictObject({
    blind: booleanParameter({
      label: "Ignore the header",
      help: "Uses the stars alone, and no position, name or focal length from the header.",
      synonyms: ["blind solve"],
      default: false,
    }),
    gaia: booleanParameter({
      label: "Ask Gaia online",
      help: "For a field that is too small to solve offline, sends its rough position to VizieR and fetches fainter stars.",
      synonyms: ["gaia search"],
      online: true,
      default: false,
    }),
  }),
  async run(step) {
    const { blind, gaia } = step.parameters;
    const { image, cards } = await takeImage(step.inputs.image);
    step.progress(0.1, "Matching the stars with the catalogue");
    const located = await locate({ image, cards }, { blind, gaia: gaia ? step : undefined });
    step.signal.throwIfAborted();
    const header = "wcs" in located ? recordSolution(step, located, cards) : recordFailure(step, located, cards);
    step.progress(0.7, "Writing the image");
    writeFits(step.outputs.solved, image, [...header, historyCard("solve", step.parameters)]);
    handOver(step.outputs.solved, image);
    await writePreview(step.detailsFolder, image, { linear: isLinear(cards) });
  },
});
