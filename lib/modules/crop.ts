import { z } from "zod";
import { NoxaraError } from "../errors";
import type { Image, Rect } from "../formats/image";
import { COVERED_KEYWORD, coveredRectOf } from "../frames/covered-area";
import { largestRectangle } from "../imaging/coverage";
import { cropImage, turnedSize, warpImage } from "../imaging/geometry";
import { measureSkies } from "../imaging/luminance";
import { areaOf, wholeOf } from "../imaging/rect";
import { reduceImage } from "../imaging/reduce";
import { fromAffine } from "../imaging/transform";
import { defineImageModule, type ImageContext } from "./image-module";
import { autoNumberParameter, choiceParameter, numberParameter } from "./parameters";

const SIDES = ["left", "top", "right", "bottom"] as const;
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

/** Without a record of coverage: the largest rectangle with no missing pixels and no border of zeros. */
function filledRect({ width, height, data }: Image): Rect {
  const step = Math.ceil(Math.max(width, height) / GRID_CELLS);
  const grid = { width: Math.ceil((width - 1) / step) + 1, height: Math.ceil((height - 1) / step) + 1 };
  const [xOf, yOf] = [width, height].map((side) => (cell: number) => Math.min(side - 1, cell * step));
  const cells = largestRectangle((column, row) => Boolean(data[yOf(row) * width + xOf(column)]), grid);
  // Scattered zeros are clipped sky, not a border.
  if (areaOf(cells) < areaOf(grid) / 3) return wholeOf({ width, height });
  const [x, y] = [xOf(cells.x), yOf(cells.y)];
  return { x, y, width: xOf(cells.x + cells.width - 1) - x + 1, height: yOf(cells.y + cells.height - 1) - y + 1 };
}

function chooseRect(image: Image, given: z.output<typeof parameters>, { cards, scale, decide }: ImageContext): Rect {
  const full = { width: Math.round(image.width / scale), height: Math.round(image.height / scale) };
  const recorded = coveredRectOf(cards, full);
  const [good, { width, height }] = recorded ? [recorded, full] : [filledRect(image), image];
  const measured = {
    left: good.x / width,
    top: good.y / height,
    right: 1 - (good.x + good.width) / width,
    bottom: 1 - (good.y + good.height) / height,
  };
  const [left, top, right, bottom] = SIDES.map((side) => {
    const pixels = side === "left" || side === "right" ? image.width : image.height;
    const cut = Math.round(measured[side] * pixels);
    const fault = recorded ? "are covered by too few frames, so they are noisier" : "hold no data";
    const reason = cut > 0 ? `${cut} px at the ${side} ${fault}.` : `The ${side} edge is well covered.`;
    const asked = given[side];
    const percent =
      asked === "auto"
        ? decide({
            parameter: side,
            value: Number((100 * measured[side]).toFixed(3)),
            reason,
            evidence: { cut_px: cut },
          })
        : asked;
    return Math.round((percent * pixels) / 100);
  });
  const rect = { x: left, y: top, width: image.width - left - right, height: image.height - top - bottom };
  if (Math.min(rect.width, rect.height) < SMALLEST_SIDE_PX * scale) {
    throw new NoxaraError("invalid", "left, top, right and bottom leave nothing of the image. Cut less.");
  }
  return rect;
}

function turn(image: Image, degrees: number, flip: string): Image {
  if (degrees === 0 && flip === "none") return image;
  const radians = (degrees * Math.PI) / 180;
  const size = turnedSize(image, radians);
  const [cos, sin] = [Math.cos(radians), Math.sin(radians)].map((value) => Number(value.toFixed(12)));
  const [across, down] = [flip === "horizontal" ? -1 : 1, flip === "vertical" ? -1 : 1];
  const [xx, xy, yx, yy] = [across * cos, down * sin, -across * sin, down * cos];
  const [middleX, middleY] = [(size.width - 1) / 2, (size.height - 1) / 2];
  const x0 = (image.width - 1) / 2 - xx * middleX - xy * middleY;
  const y0 = (image.height - 1) / 2 - yx * middleX - yy * middleY;
  const slack = degrees % 90 === 0 ? Number.POSITIVE_INFINITY : measureSkies(image)[0].sigma;
  return warpImage(image, fromAffine({ xx, xy, x0, yx, yy, y0 }), size, slack);
}

export const crop = defineImageModule({
  name: "crop",
  title: "Crop",
  summary: "Trims the thinly covered edges, and can turn, flip and bin the image.",
  version: 1,
  synonyms: ["cropping", "trim", "autocrop"],
  position: 42,
  output: { name: "cropped", path: "processed/cropped.fits" },
  parameters,
  apply(image, given, context) {
    const turned = turn(cropImage(image, chooseRect(image, given, context)), given.rotate, given.flip);
    const bin = Math.min(given.bin, turned.width, turned.height);
    const whole = {
      x: 0,
      y: 0,
      width: turned.width - (turned.width % bin),
      height: turned.height - (turned.height % bin),
    };
    const result = reduceImage(cropImage(turned, whole), Math.max(whole.width, whole.height) / bin);
    context.setCard?.({ keyword: COVERED_KEYWORD, value: null });
    context.measure({
      width_px: result.width,
      height_px: result.height,
      kept_percent: Math.round((100 * areaOf(turned)) / areaOf(image)),
    });
    return result;
  },
});
