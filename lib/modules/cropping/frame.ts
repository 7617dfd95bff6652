// Narrows a crop to the picture's subject, and to an aspect ratio.
import { createInlineExecutor } from "../../compute/task";
import type { Image, Rect } from "../../formats/image";
import { frameAround } from "../../imaging/framing";
import { cropImage } from "../../imaging/geometry";
import { areaOf, grow, intersect, wholeOf } from "../../imaging/rect";
import { findSubject } from "../../imaging/subject/find";
import { subjectKindOf } from "../../imaging/subject-card";
import { background } from "../background";
import type { PlanContext } from "../filters/contract";
import { remember } from "../filters/remember";
import { booleanParameter, choiceParameter, numberParameter } from "../parameters";
import { boundsOfObject } from "./on-sky";

/** A smaller picture would be a thumbnail, however small its subject. */
const SMALLEST_FRAME_PX = 256;

export const framingParameters = {
  aspect: choiceParameter({
    label: "Aspect ratio",
    help: "Trims the result to this shape, width to height, about the middle of what is kept.",
    synonyms: ["aspect"],
    choices: {
      free: ["any shape"],
      "1:1": ["square"],
      "5:4": [],
      "4:3": [],
      "3:2": [],
      "16:9": ["widescreen"],
      "21:9": ["ultrawide"],
      "4:5": [],
      "3:4": [],
      "2:3": [],
      "9:16": [],
    },
    default: "free",
  }),
  fit_subject: booleanParameter({
    label: "Crop to the subject",
    help: "Keeps only the galaxy, nebula or planet, with some sky around it.",
    synonyms: ["crop to the object", "crop to the target"],
    default: false,
  }),
  subject_margin: numberParameter({
    label: "Room around the subject",
    help: "The sky that a crop to the subject leaves on each side, against the subject's length.",
    synonyms: ["subject margin"],
    raises: ["looser crop", "wider crop"],
    lowers: ["tighter crop"],
    unit: "%",
    min: 0,
    max: 200,
    default: 40,
  }),
};

export type Framing = { aspect: string; fit_subject: boolean; subject_margin: number; rotate: number; object?: string };

/** The result's width over its height. */
export function aspectOf({ aspect }: Pick<Framing, "aspect">): number | undefined {
  const [width, height] = aspect.split(":").map(Number);
  return height ? width / height : undefined;
}

/** A crop usually comes before the glow is removed, and glow would pass for subject. */
async function withoutGlow(image: Image): Promise<Image> {
  const parameters = background.parameters.parse(background.fresh?.({}) ?? {});
  return background.apply(image, parameters, {
    ...{ linear: true, cards: [], scale: 1, executor: createInlineExecutor() },
    survey: (measure) => remember(image, measure),
    decide: ({ value }) => value,
    measure: () => {},
    warn: () => {},
  });
}

async function boundsWithin(
  image: Image,
  mayGlow: number,
  ...[x, y, width, height]: number[]
): Promise<Rect | undefined> {
  const part = cropImage(image, { x, y, width, height });
  const { bounds } = findSubject(mayGlow ? await withoutGlow(part) : part);
  return bounds && { ...bounds, x: x + bounds.x, y: y + bounds.y };
}

function scaled({ x, y, width, height }: Rect, factor: number): Rect {
  const [left, top] = [Math.floor(x * factor), Math.floor(y * factor)];
  return { x: left, y: top, width: Math.ceil(width * factor), height: Math.ceil(height * factor) };
}

async function subjectWithin(image: Image, room: Rect, context: PlanContext): Promise<Rect | undefined> {
  const { x, y, width, height } = intersect(scaled(room, context.scale), wholeOf(image)) ?? wholeOf(image);
  const mayGlow = context.linear && !subjectKindOf(context.cards);
  const bounds = await context.inspect(boundsWithin, Number(mayGlow), x, y, width, height);
  return bounds && scaled(bounds, 1 / context.scale);
}

function withMargin(subject: Rect, percent: number): Rect {
  const longSide = Math.max(subject.width, subject.height);
  const shortSide = Math.min(subject.width, subject.height);
  return grow(subject, Math.max((longSide * percent) / 100, (SMALLEST_FRAME_PX - shortSide) / 2));
}

/** The part of `room` to keep. Where the result is turned by other than a right angle, the caller gives it its shape. */
export async function chooseFrame(image: Image, room: Rect, given: Framing, context: PlanContext): Promise<Rect> {
  const asked = given.rotate % 90 === 0 ? aspectOf(given) : undefined;
  const aspect = asked && given.rotate % 180 !== 0 ? 1 / asked : asked;
  const name = given.object?.trim();
  if (!aspect && !given.fit_subject && !name) return room;
  const named = name ? boundsOfObject(name, room, given.rotate % 90 !== 0, context) : undefined;
  const subject = named ?? (given.fit_subject ? await subjectWithin(image, room, context) : undefined);
  if (given.fit_subject && !subject)
    context.warn(
      "No galaxy, nebula or planet stands out from the sky, so there is nothing to crop to. Draw the crop instead.",
    );
  const frame = frameAround(subject ? withMargin(subject, given.subject_margin) : room, room, aspect);
  const { width, height } = context.size;
  const cuts = [
    frame.x / width,
    frame.y / height,
    1 - (frame.x + frame.width) / width,
    1 - (frame.y + frame.height) / height,
  ];
  const sentences = [
    subject && `${named ? `By the catalogue, ${name}` : "The subject"} is ${subject.width}×${subject.height} px.`,
    subject && areaOf(frame) === areaOf(room) && "With its margin it fills the picture.",
    aspect && `The frame is made ${given.aspect}.`,
    "These percentages are cut from the left, top, right and bottom.",
  ];
  context.decide({
    parameter: "frame",
    value: cuts.map((share) => Number((100 * share).toFixed(3))),
    reason: sentences.filter(Boolean).join(" "),
    evidence: subject ? { subject_px: [subject.x, subject.y, subject.width, subject.height] } : {},
  });
  return frame;
}
