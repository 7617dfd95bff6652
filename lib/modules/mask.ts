import { z } from "zod";
import { type Affine, chain, fromCoarser, invert } from "../formats/geometry/affine";
import { fieldMapOf } from "../formats/geometry/field";
import type { Image } from "../formats/image";
import { feather, featherOutwards } from "../imaging/masks/feather";
import { paintShapes } from "../imaging/masks/paint";
import { mapShape, parseShapes } from "../imaging/masks/shapes";
import { rounded, sum } from "../imaging/statistics";
import { Finished, type PlanContext } from "./filters/contract";
import { defineFilter } from "./filters/define";
import { highlights, hue, type Selection, shadows, sky, stars, subject } from "./masking/selections";
import { bytesOf } from "./module";
import { autoNumberParameter, booleanParameter, choiceParameter, numberParameter, textParameter } from "./parameters";

/** A mask that covers less than this has no visible effect. */
const EMPTY_PERCENT = 0.005;
/** Shapes that confine another selection get this feather, whatever that selection's is. */
const SHAPE_FEATHER_PERCENT = 2;

const parameters = z.strictObject({
  select: choiceParameter({
    label: "Selection",
    help: "Where the step acts.",
    choices: {
      subject: ["nebula", "galaxy", "object"],
      sky: ["background"],
      stars: [],
      highlights: ["bright parts"],
      shadows: ["dark parts"],
      hue: [],
      shape: ["drawn shape"],
    },
    default: "subject",
  }),
  level: autoNumberParameter({
    label: "Midpoint",
    help: "For highlights and shadows: the brightness at which the mask is at half.",
    onlyWith: { select: ["highlights", "shadows"] },
    min: 0,
    max: 1,
  }),
  hue: numberParameter({
    label: "Hue",
    help: "For a hue: red is 0, yellow 60, green 120, cyan 180, blue 240 and magenta 300.",
    onlyWith: { select: ["hue"] },
    unit: "°",
    integer: true,
    min: 0,
    max: 360,
    default: 0,
  }),
  hue_reach: numberParameter({
    label: "Hue reach",
    help: "For a hue: how far to either side of it the mask is at half.",
    onlyWith: { select: ["hue"] },
    unit: "°",
    integer: true,
    min: 5,
    max: 120,
    default: 40,
  }),
  feather: autoNumberParameter({
    label: "Feather",
    help: "Softens the edge, by this share of the uncropped image's longer side.",
    synonyms: ["feathering"],
    unit: "%",
    min: 0,
    max: 10,
  }),
  invert: booleanParameter({ label: "Invert", help: "The step acts on everything else.", default: false }),
  shapes: textParameter({
    label: "Shapes",
    help: 'Drawn in the viewer, to confine the selection. As text, in % of the uncropped image: "ellipse 50,50 70,50 50,60" (centre, two axes\' ends); "polygon 9,9 40,9 25,40"; "gradient 0,50 60,50" (full, none).',
    default: "",
    editor: "shapes",
    parse: parseShapes,
  }),
});
type Given = z.output<typeof parameters>;

/** `featherPercent` and its `reason` are for "auto". */
type Kind = { selection?: Selection; soften?: typeof feather; featherPercent: number; reason: string };

const FOLLOWS_PICTURE = "The mask follows the picture's own edges, and more would put a halo around them.";

const KINDS: Record<Given["select"], Kind> = {
  subject: { selection: subject, featherPercent: 0.1, reason: FOLLOWS_PICTURE },
  sky: { selection: sky, featherPercent: 0.05, reason: FOLLOWS_PICTURE },
  stars: { selection: stars, soften: featherOutwards, featherPercent: 0.04, reason: "This takes in each star's rim." },
  highlights: { selection: highlights, featherPercent: 0.05, reason: FOLLOWS_PICTURE },
  shadows: { selection: shadows, featherPercent: 0.05, reason: FOLLOWS_PICTURE },
  hue: { selection: hue, featherPercent: 0.1, reason: FOLLOWS_PICTURE },
  shape: { featherPercent: SHAPE_FEATHER_PERCENT, reason: "A drawn edge would show unless it were soft." },
};

/** From per cent of the field to the pixels of the image, which may be a sketch. */
function fromField(image: Image, { cards, size }: PlanContext): Affine {
  return chain(invert(fieldMapOf(cards, size)), fromCoarser(image.width / size.width, image.height / size.height));
}

/** The selection, and the shapes that confine it, each with its feather. */
function layersOf(image: Image, given: Given, context: PlanContext): Image[] {
  const { selection, soften = feather, featherPercent: value, reason } = KINDS[given.select];
  const toImage = fromField(image, context);
  const percentPx = Math.max(Math.hypot(toImage.xx, toImage.yx), Math.hypot(toImage.xy, toImage.yy));
  const evidence = { feather_px: rounded((value * percentPx) / context.scale) };
  const percent =
    given.feather === "auto" ? context.decide({ parameter: "feather", value, reason, evidence }) : given.feather;
  const shapes = parseShapes(given.shapes).map((shape) => mapShape(shape, toImage));
  if (!selection && shapes.length === 0) context.warn("No shape is drawn yet, so the whole picture is selected.");
  const shapePercent = selection ? SHAPE_FEATHER_PERCENT : percent;
  return [
    ...(selection ? [soften(selection(image, given, context), percent * percentPx)] : []),
    ...(shapes.length > 0 ? [feather(paintShapes(shapes, image), shapePercent * percentPx)] : []),
  ];
}

export function selectsStars({ select }: Record<string, unknown>): boolean {
  return select === "stars";
}

export const mask = defineFilter({
  name: "mask",
  title: "Mask",
  summary: "Selects the part of the picture on which another step acts.",
  version: 1,
  synonyms: [],
  position: 70,
  role: "mask",
  views: ["mask"],
  outputs: [{ name: "mask", path: "processed/mask.fits" }],
  parameters,
  demand: (_given, input) => ({ output: { ...input, channels: 1 }, memoryBytes: 4 * bytesOf(input) }),
  plansOn: "sketch",
  plan(image, given, context) {
    const data = new Float32Array(image.width * image.height).fill(1);
    for (const layer of layersOf(image, given, context)) {
      for (let i = 0; i < data.length; i++) data[i] *= Math.min(1, layer.data[i]);
    }
    if (given.invert) for (let i = 0; i < data.length; i++) data[i] = 1 - data[i];
    const covered = (100 * sum(data)) / data.length;
    context.measure({ selected_percent: rounded(covered) });
    if (covered < EMPTY_PERCENT) context.warn("The mask selects nothing, so its step changes nothing.");
    return new Finished([{ width: image.width, height: image.height, planes: 1, data }]);
  },
});
