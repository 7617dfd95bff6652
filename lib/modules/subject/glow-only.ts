// The background step's model that takes only the glow.
import { skyChangeOf } from "../../formats/geometry/sky-change";
import type { Image } from "../../formats/image";
import type { Glow, GlowForm } from "../../imaging/glow/find";
import { modelGlow } from "../../imaging/glow/measure";
import { removeSky } from "../../imaging/sky-model";
import { rounded } from "../../imaging/statistics";
import type { Cells } from "../../imaging/subject/cells";
import { type FoundSubject, measureFineCells, subjectOfCells } from "../../imaging/subject/find";
import type { Point } from "../../imaging/transform";
import type { PlanContext } from "../filters/contract";
import { avoiding } from "../sky/avoided";
import { knowSubject } from "./know";

const FORMS: Record<GlowForm, string> = {
  plane: "A tilted plane lies under everything, and nothing that bends fits clearly better.",
  dome: "The glow is a tilted plane and a smooth dome of light that comes in from the side.",
  vignetting: "The sky changes smoothly from the middle outwards, in its own colour, as vignetting makes it.",
  free: "A model that bends leaves an even sky, so what it follows is glow and no nebula.",
};

export type Samples = (Point & { size: number; used: boolean })[];
type Measured = { glow: Glow; sky: Image; samples: Samples; subject(): FoundSubject };

function samplesOf({ levels, sidePx }: Cells, { isSky }: Glow, { width, height }: Image): Samples {
  const centre = (index: number, count: number, pixels: number): number =>
    Math.round((index * (pixels - sidePx)) / (count - 1)) + (sidePx - 1) / 2;
  return isSky.map((used, at) => ({
    x: centre(at % levels.width, levels.width, width),
    y: centre(Math.floor(at / levels.width), levels.height, height),
    size: Math.ceil(0.6 * sidePx),
    used,
  }));
}

function measureGlow(image: Image, changeX: number, changeY: number, avoided: string): Measured | undefined {
  const modelled = modelGlow(image, { x: changeX, y: changeY }, avoiding(avoided));
  if (!modelled) return undefined;
  const { cells, glow, sky } = modelled;
  function subject(): FoundSubject {
    const fine = measureFineCells(image);
    return subjectOfCells({ ...fine, levels: removeSky(fine.levels, sky, false) }, image);
  }
  return { glow, sky, samples: samplesOf(cells, glow, image), subject };
}

/** Undefined for an image with too little data. */
export function planGlowOnly(
  context: PlanContext,
  avoided: string = "",
): Pick<Measured, "sky" | "samples"> | undefined {
  const perPixel = skyChangeOf(context.cards);
  const change = [(perPixel.x * context.size.width) / 2, (perPixel.y * context.size.height) / 2];
  const measured = context.inspect(measureGlow, change[0], change[1], avoided);
  if (!measured) return undefined;
  const { kind } = knowSubject(context, measured.subject);
  const { form, evidence } = measured.glow;
  const changePercent = rounded(100 * Math.hypot(...change), 2);
  const notes = [
    changePercent >= 2
      ? `Its slope changed by ${changePercent}% of the sky through the night, which no nebula does.`
      : [],
    kind === "full_nebula"
      ? "With so little empty sky, a slope in the nebula cannot be told from glow, so little was removed, and some glow may remain."
      : [],
  ].flat();
  context.decide({
    parameter: "glow",
    value: form,
    reason: [FORMS[form], ...notes].join(" "),
    evidence: { ...evidence, change_in_night_percent: changePercent },
  });
  return measured;
}
