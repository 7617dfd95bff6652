import { z } from "zod";
import type { Image } from "../formats/image";
import { LEAST_CORRELATION, matchSubject, undoShift } from "../imaging/disc-alignment";
import { type BrightSubject, discSurvey, holeFillOf } from "../imaging/disc-levels";
import { joinPlanes, splitPlanes } from "../imaging/geometry";
import type { Shift } from "../imaging/image-shift";
import { subjectKindOf } from "../imaging/subject-card";
import type { Point } from "../imaging/transform";
import { WARP_MARGIN_PX } from "../imaging/warp";
import { reset, use } from "./cures";
import type { ImageContext } from "./filters/contract";
import { defineFilter } from "./filters/define";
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

function matchChannel(image: Image, plane: number, kind: BrightSubject): Shift {
  const planes = splitPlanes(image);
  return matchSubject(planes[1], planes[plane], kind === "either" ? undefined : kind);
}

/** In pixels of the full image. */
function resolveMove(
  colour: "red" | "blue",
  match: () => Shift,
  given: z.output<typeof parameters>,
  context: ImageContext,
): Point {
  const asked = { x: given[`${colour}_x`], y: given[`${colour}_y`] };
  if (asked.x !== "auto" && asked.y !== "auto") return { x: asked.x, y: asked.y };
  const found = match();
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

export const alignChannels = defineFilter({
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
  subjects: ["solar_system"],
  needs: { colour: true },
  cures: {
    fringe_px: [use(1), reset(2, "red_x", "red_y", "blue_x", "blue_y")],
  },
  outputs: [{ name: "aligned", path: "processed/channels_aligned.fits" }],
  parameters,
  plan(_image, given, context) {
    const kind = subjectKindOf(context.cards);
    const fills = holeFillOf(context.survey(discSurvey(kind)));
    const moves = (["red", "blue"] as const).map((colour, index) => {
      const move = resolveMove(
        colour,
        () => context.inspect(matchChannel, 2 * index, kind ?? "either"),
        given,
        context,
      );
      context.measure({ [`${colour}_moved_px`]: hundredths(Math.hypot(move.x, move.y)) });
      return move;
    });
    return { moves, fills };
  },
  marginPx: ({ moves }, scale) => WARP_MARGIN_PX + scale * Math.max(...moves.map(({ x, y }) => Math.hypot(x, y))),
  placed: true,
  render(tile, { moves, fills }, { scale }) {
    const planes = splitPlanes(tile);
    const [red, blue] = moves.map(({ x, y }, index) =>
      undoShift(planes[2 * index], { x: -x * scale, y: -y * scale }, fills[2 * index]),
    );
    return joinPlanes([red, planes[1], blue]);
  },
});
