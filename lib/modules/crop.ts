import { z } from "zod";
import { NoxaraError } from "../errors";
import { type Affine, chain, fromCoarser, shiftBy, UNMOVED } from "../formats/geometry/affine";
import type { Image, Rect, Size } from "../formats/image";
import { coveredRectOf } from "../frames/covered-area";
import { largestRectangle } from "../imaging/coverage";
import { fitAspect } from "../imaging/framing";
import { cropImage, splitPlanes, turnedSize, warpImage } from "../imaging/geometry";
import { measureSkies } from "../imaging/luminance";
import { areaOf, intersect, relativeTo, wholeOf } from "../imaging/rect";
import { reduceImage } from "../imaging/reduce";
import { sum } from "../imaging/statistics";
import { fromAffine } from "../imaging/transform";
import { WARP_MARGIN_PX } from "../imaging/warp";
import { aspectOf, chooseFrame, framingParameters } from "./cropping/frame";
import { skyParameters, turnToNorth } from "./cropping/on-sky";
import { use } from "./cures";
import type { Place, PlanContext } from "./filters/contract";
import { defineFilter } from "./filters/define";
import { autoNumberParameter, choiceParameter, numberParameter, withoutDefaults } from "./parameters";

const SIDES = ["left", "top", "right", "bottom"] as const;
type Side = (typeof SIDES)[number];
const SMALLEST_SIDE_PX = 8;
const GRID_CELLS = 400;

function margin(side: string): ReturnType<typeof autoNumberParameter> {
  return autoNumberParameter({
    label: `Cut from the ${side}`,
    help: `How much of the image is cut from the ${side}.`,
    synonyms: [`${side} edge`],
    unit: "%",
    min: 0,
    max: 99,
  });
}

const parameters = z.strictObject({
  left: margin("left"),
  top: margin("top"),
  right: margin("right"),
  bottom: margin("bottom"),
  ...framingParameters,
  ...skyParameters,
  rotate: numberParameter({
    label: "Rotation",
    help: "Turns the cropped image clockwise, and trims the corners that this leaves empty.",
    unit: "°",
    integer: true,
    min: -180,
    max: 270,
    default: 0,
  }),
  flip: choiceParameter({
    label: "Flip",
    help: "Mirrors the image.",
    synonyms: ["mirror"],
    choices: {
      none: [],
      horizontal: ["flip horizontally", "left to right"],
      vertical: ["flip vertically", "top to bottom"],
    },
    default: "none",
  }),
  bin: numberParameter({
    label: "Binning",
    help: "Averages squares of this many pixels a side, which lowers noise and size.",
    integer: true,
    min: 1,
    max: 8,
    default: 1,
  }),
});

/**
 * Without a record of coverage: the largest rectangle with no missing pixels and no border of zeros. Once
 * stretched, a zero is only black.
 */
function filledRect({ width, height, data }: Image, linear: boolean): Rect {
  const step = Math.ceil(Math.max(width, height) / GRID_CELLS);
  const grid = { width: Math.ceil((width - 1) / step) + 1, height: Math.ceil((height - 1) / step) + 1 };
  const [xOf, yOf] = [width, height].map((side) => (cell: number) => Math.min(side - 1, cell * step));
  const holdsData = (value: number): boolean => !Number.isNaN(value) && (value !== 0 || !linear);
  const cells = largestRectangle((column, row) => holdsData(data[yOf(row) * width + xOf(column)]), grid);
  // Scattered zeros are clipped sky, not a border.
  if (areaOf(cells) < areaOf(grid) / 3) return wholeOf({ width, height });
  const [x, y] = [xOf(cells.x), yOf(cells.y)];
  return { x, y, width: xOf(cells.x + cells.width - 1) - x + 1, height: yOf(cells.y + cells.height - 1) - y + 1 };
}

function chooseRect(
  image: Image,
  given: z.output<typeof parameters>,
  { cards, linear, size: full, decide, warn }: PlanContext,
): Rect {
  const recorded = coveredRectOf(cards, full);
  const [good, { width, height }] = recorded ? [recorded, full] : [filledRect(image, linear), image];
  const measured = {
    left: good.x / width,
    top: good.y / height,
    right: 1 - (good.x + good.width) / width,
    bottom: 1 - (good.y + good.height) / height,
  };
  /** The pixels cut from two opposite sides. */
  function cutsOf(sides: Side[], pixels: number): number[] {
    const toPixels = (percent: number): number => Math.round((percent * pixels) / 100);
    const fits = (cuts: number[]): boolean => pixels - sum(cuts) >= Math.min(pixels, SMALLEST_SIDE_PX);
    const asked = sides.map((side) => (given[side] === "auto" ? 0 : given[side]));
    if (!fits(asked.map(toPixels))) {
      const named = sides.flatMap((side, index) => (asked[index] ? `${asked[index]}% from the ${side}` : []));
      const cause = `Cutting ${named.join(" and ")} would leave nothing of the image, which is ${full.width}×${full.height}`;
      throw new NoxaraError("invalid", `${cause}. Cut less.`);
    }
    const wanted = sides.map((side, index) =>
      given[side] === "auto" ? Number((100 * measured[side]).toFixed(3)) : asked[index],
    );
    const hasRoom = fits(wanted.map(toPixels));
    for (const [index, side] of sides.entries()) {
      if (given[side] !== "auto") continue;
      const cut = Math.round(measured[side] * pixels);
      const fault = recorded ? "are covered by too few frames, so they are noisier" : "hold no data";
      const found = cut > 0 ? `${cut} px at the ${side} ${fault}.` : `The ${side} edge is well covered.`;
      const isKept = cut > 0 && !hasRoom;
      const reason = isKept ? `${found} They stay, since too little of the image would be left.` : found;
      decide({ parameter: side, value: isKept ? 0 : wanted[index], reason, evidence: { cut_px: isKept ? 0 : cut } });
      if (isKept) warn(reason);
    }
    return (hasRoom ? wanted : asked).map(toPixels);
  }
  const [left, right] = cutsOf(["left", "right"], full.width);
  const [top, bottom] = cutsOf(["top", "bottom"], full.height);
  return { x: left, y: top, width: full.width - left - right, height: full.height - top - bottom };
}

/** `turn` takes the turned image's pixels to those of the `kept` part. `slack` is the ringing that a turn may leave. */
type Plan = { kept: Rect; turn?: Affine; turned: Size; slack: number; bin: number };

function turnOf(kept: Size, given: z.output<typeof parameters>): Pick<Plan, "turn" | "turned"> {
  const { rotate: degrees, flip } = given;
  if (degrees === 0 && flip === "none") return { turned: kept };
  const radians = (degrees * Math.PI) / 180;
  const aspect = degrees % 90 === 0 ? undefined : aspectOf(given);
  const turned = aspect ? fitAspect(turnedSize(kept, radians), aspect) : turnedSize(kept, radians);
  const [cos, sin] = [Math.cos(radians), Math.sin(radians)].map((value) => Number(value.toFixed(12)));
  const [across, down] = [flip === "horizontal" ? -1 : 1, flip === "vertical" ? -1 : 1];
  const [xx, xy, yx, yy] = [across * cos, down * sin, -across * sin, down * cos];
  const [middleX, middleY] = [(turned.width - 1) / 2, (turned.height - 1) / 2];
  const x0 = (kept.width - 1) / 2 - xx * middleX - xy * middleY;
  const y0 = (kept.height - 1) / 2 - yx * middleX - yy * middleY;
  return { turn: { xx, xy, x0, yx, yy, y0 }, turned };
}

function noiseWithin(image: Image, x: number, y: number, width: number, height: number): number {
  return measureSkies(cropImage(splitPlanes(image)[0], { x, y, width, height }))[0].sigma;
}

function sizeOf({ turned, bin }: Plan): Size {
  return { width: Math.floor(turned.width / bin), height: Math.floor(turned.height / bin) };
}

function render(tile: Image, { kept, turn, slack, bin }: Plan, { rect, from }: Place): Image {
  const wanted = { x: rect.x * bin, y: rect.y * bin, width: rect.width * bin, height: rect.height * bin };
  // What was cut away must not bleed into the edge.
  const part = intersect(from, kept) ?? from;
  const source = cropImage(tile, relativeTo(part, from));
  const turned = turn
    ? warpImage(source, fromAffine(chain(shiftBy(wanted), turn, shiftBy(relativeTo(kept, part)))), wanted, slack)
    : cropImage(source, relativeTo(wanted, relativeTo(part, kept)));
  return reduceImage(turned, Math.max(rect.width, rect.height));
}

export const crop = defineFilter({
  name: "crop",
  title: "Crop",
  summary: "Trims the thinly covered edges, and can crop to the subject or to a shape, turn, flip and bin.",
  version: 1,
  synonyms: ["cropping", "trim", "autocrop"],
  position: 42,
  views: ["crop"],
  cures: {
    gradient: [use(5)],
    black_percent: [use(2)],
  },
  outputs: [{ name: "cropped", path: "processed/cropped.fits" }],
  parameters,
  identity: (given) => withoutDefaults(parameters, given, [...SIDES, "rotate", "flip", "bin"]),
  demand(given, { pixels, channels, frames, aspect = 1 }) {
    const [left, top, right, bottom] = SIDES.map((side) => (given[side] === "auto" ? 0 : given[side] / 100));
    const height = Math.sqrt(pixels / aspect);
    const kept = {
      width: aspect * height * Math.max(0, 1 - left - right),
      height: height * Math.max(0, 1 - top - bottom),
    };
    const [{ turned: whole }, shape] = [turnOf(kept, given), aspectOf(given)];
    const turned = shape ? fitAspect(whole, shape) : whole;
    return {
      output: { pixels: areaOf(turned) / given.bin ** 2, channels, frames, aspect: turned.width / turned.height || 1 },
    };
  },
  async plan(image, asked, context): Promise<Plan> {
    const given = { ...asked, ...(asked.north_up && turnToNorth(context)) };
    const kept = await chooseFrame(image, chooseRect(image, given, context), given, context);
    const { turn, turned } = turnOf(kept, given);
    // A right angle moves whole pixels, and a sketch is not drawn by `render`.
    const isExact = given.rotate % 90 === 0 || context.scale < 1;
    const slack = isExact
      ? Number.POSITIVE_INFINITY
      : context.inspect(noiseWithin, kept.x, kept.y, kept.width, kept.height);
    const plan = { kept, turn, turned, slack, bin: Math.min(given.bin, turned.width, turned.height) };
    const { width, height } = sizeOf(plan);
    const keptPercent = Math.round((100 * areaOf(turned)) / areaOf(context.size));
    context.measure({ width_px: width, height_px: height, kept_percent: keptPercent });
    return plan;
  },
  move: (plan) => ({
    size: sizeOf(plan),
    toInput: chain(fromCoarser(plan.bin), plan.turn ?? UNMOVED, shiftBy(plan.kept)),
  }),
  marginPx: ({ turn }) => (turn ? WARP_MARGIN_PX + 1 : 0),
  render,
});
