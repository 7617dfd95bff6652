import { z } from "zod";
import type { Image } from "../formats/image";
import { LEAST_CORRELATION, matchSubject, undoShift } from "../imaging/disc-alignment";
import { discSurvey, holeFillOf } from "../imaging/disc-levels";
import { joinPlanes, splitPlanes } from "../imaging/geometry";
import { subjectKindOf } from "../imaging/subject-card";
import type { Point } from "../imaging/transform";
import { defineImageModule, type ImageContext, isColour } from "./image-module";
import { autoNumberParameter } from "./parameters";

const FARTHEST_PX = 30;
const WAYS = { x: ["right", "left"], y: ["down", "up"] };

function moveParameter(colour: string, axis: "x" | "y"): ReturnType<typeof autoNumberParameter> {
  return autoNumberParameter({
    label: `${colour} shift ${axis}`,
    help: `How far ${colour.toLowerCase()} is moved ${WAYS[axis][0]}; a negative number moves it ${WAYS[axis][1]}.`,
    unit: "px",
    min: -FARTHEST_PX,
    max: FARTHEST_PX,
  });
}

const parameters = z.strictObject({
  red_x: moveParameter("Red", "x"),
  red_y: moveParameter("Red", "y"),
  blue_x: moveParameter("Blue", "x"),
  blue_y: moveParameter("Blue", "y"),
});

function hundredths(value: number): number {
  return Math.round(100 * value) / 100 || 0;
}

/** In pixels of the full image. */
function resolveMove(
  colour: "red" | "blue",
  [green, channel]: Image[],
  given: z.output<typeof parameters>,
  context: ImageContext,
): Point {
  const asked = { x: given[`${colour}_x`], y: given[`${colour}_y`] };
  if (asked.x !== "auto" && asked.y !== "auto") return { x: asked.x, y: asked.y };
  const found = matchSubject(green, channel, subjectKindOf(context.cards));
  const isSure = found.correlation >= LEAST_CORRELATION && Math.hypot(found.x, found.y) <= FARTHEST_PX * context.scale;
  if (!isSure) context.warn(`The ${colour} channel shares too little detail with green to align it. Give its shift.`);
  const [x, y] = (["x", "y"] as const).map((axis) => {
    const value = isSure ? hundredths(-found[axis] / context.scale) : 0;
    const reason = !isSure
      ? `No place was found at which ${colour} matches green.`
      : `The detail in ${colour} matches that in green best when it is moved ${Math.abs(value)} px ${WAYS[axis][value < 0 ? 1 : 0]}.`;
    const evidence = { correlation: hundredths(found.correlation) };
    return asked[axis] === "auto"
      ? context.decide({ parameter: `${colour}_${axis}`, value, reason, evidence })
      : asked[axis];
  });
  return { x, y };
}

export const alignChannels = defineImageModule({
  name: "align_channels",
  title: "Align channels",
  summary: "Moves red and blue onto green, which removes the colour fringes that the air's dispersion gives a planet.",
  version: 1,
  synonyms: [
    "channel alignment",
    "rgb align",
    "dispersion correction",
    "atmospheric dispersion",
    "fringe removal",
    "colour fringe removal",
    "color fringe removal",
  ],
  position: 44,
  output: { name: "aligned", path: "processed/channels_aligned.fits" },
  parameters,
  apply(image, given, context) {
    if (!isColour(image, context)) return image;
    const fills = holeFillOf(context.survey(discSurvey(subjectKindOf(context.cards))));
    const planes = splitPlanes(image);
    const [red, blue] = (["red", "blue"] as const).map((colour, index) => {
      const { x, y } = resolveMove(colour, [planes[1], planes[2 * index]], given, context);
      context.measure({ [`${colour}_moved_px`]: hundredths(Math.hypot(x, y)) });
      return undoShift(planes[2 * index], { x: -x * context.scale, y: -y * context.scale }, fills[2 * index]);
    });
    return joinPlanes([red, planes[1], blue]);
  },
});
