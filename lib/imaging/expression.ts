// Arithmetic on images. The text is parsed into a tree and the tree is walked; nothing is ever run as code.
import jsep from "jsep";
import { messageOf, NoxaraError } from "../errors";
import type { Image } from "../formats/image";
import { blankImage, planesOf } from "./planes";
import { measureLevel } from "./statistics";
import { midtoneTransfer } from "./transfer";

type Operation = (a: number, b: number, c: number) => number;
/** A plane's value at a pixel. */
type Formula = (pixel: number) => number;

/** For each image, one pixel that holds its medians. */
export type Medians = Map<string, Image>;

export function medianPixel(image: Image): Image {
  const data = Float32Array.from(planesOf(image), (pixels) => measureLevel(pixels).median);
  return { width: 1, height: 1, planes: image.planes, data };
}

const OPERATORS = new Map<string, Operation>([
  ["+", (a, b) => a + b],
  ["-", (a, b) => a - b],
  ["*", (a, b) => a * b],
  ["/", (a, b) => a / b],
  ["**", (a, b) => a ** b],
  ["<", (a, b) => Number(a < b)],
  [">", (a, b) => Number(a > b)],
  ["<=", (a, b) => Number(a <= b)],
  [">=", (a, b) => Number(a >= b)],
]);

/** A function's `length` is the number of arguments that it takes. */
const FUNCTIONS = new Map<string, Operation>([
  ["abs", (a) => Math.abs(a)],
  ["sqrt", (a) => Math.sqrt(Math.max(0, a))],
  ["log", (a) => Math.log(a)],
  ["exp", (a) => Math.exp(a)],
  ["min", (a, b) => Math.min(a, b)],
  ["max", (a, b) => Math.max(a, b)],
  ["pow", (a, b) => a ** b],
  ["mtf", (midtone, a) => midtoneTransfer(midtone, a)],
  ["screen", (a, b) => 1 - (1 - a) * (1 - b)],
  ["clamp", (a, low, high) => Math.min(high, Math.max(low, a))],
]);

const CHANNELS = ["red", "green", "blue"];
const LONGEST_EXPRESSION = 1000;

function refuse(cause: string): never {
  throw new NoxaraError("invalid", `expression: ${cause}.`);
}

function pixelsNamed(tree: jsep.Expression, images: Map<string, Image>, plane: number): Float32Array {
  const node = tree as jsep.CoreExpression;
  if (node.type === "MemberExpression") {
    const channel = CHANNELS.indexOf(String(node.property.name));
    if (channel < 0 || node.computed) refuse("only .red, .green or .blue may follow an image");
    return pixelsNamed(node.object, images, channel);
  }
  const image = node.type === "Identifier" ? images.get(node.name) : undefined;
  if (!image)
    refuse(`expected a connected image (${[...images.keys()].join(", ")}), but got "${node.name ?? node.raw}"`);
  return planesOf(image)[plane % image.planes];
}

function compile(tree: jsep.Expression, images: Map<string, Image>, plane: number, medians?: Medians): Formula {
  const node = tree as jsep.CoreExpression;
  const applied = (operation: Operation, operands: jsep.Expression[]): Formula => {
    const [a, b = () => 0, c = () => 0] = operands.map((operand) => compile(operand, images, plane, medians));
    return (pixel) => operation(a(pixel), b(pixel), c(pixel));
  };
  if (node.type === "Literal" && typeof node.value === "number") {
    const { value } = node;
    return () => value;
  }
  if (node.type === "Identifier" || node.type === "MemberExpression") {
    const pixels = pixelsNamed(node, images, plane);
    return (pixel) => pixels[pixel];
  }
  if (node.type === "UnaryExpression" && node.operator === "-") return applied((a) => -a, [node.argument]);
  if (node.type === "ConditionalExpression")
    return applied((a, b, c) => (a ? b : c), [node.test, node.consequent, node.alternate]);
  if (node.type === "BinaryExpression") {
    return applied(
      OPERATORS.get(node.operator) ?? refuse(`"${node.operator}" is not one of ${[...OPERATORS.keys()].join(" ")}`),
      [node.left, node.right],
    );
  }
  if (node.type !== "CallExpression") return refuse("only numbers, images, arithmetic and functions are allowed");
  const name = String(node.callee.name ?? "that");
  if (name === "median" && node.arguments.length === 1) {
    const median = medians
      ? pixelsNamed(node.arguments[0], medians, plane)[0]
      : measureLevel(pixelsNamed(node.arguments[0], images, plane)).median;
    return () => median;
  }
  const operation =
    FUNCTIONS.get(name) ??
    refuse(`"${name}" is not one of the functions ${[...FUNCTIONS.keys(), "median"].join(", ")}`);
  if (node.arguments.length !== operation.length)
    refuse(`${name} takes ${operation.length} arguments, but got ${node.arguments.length}`);
  return applied(operation, node.arguments);
}

/**
 * One expression serves every channel; three, with semicolons between, give red, green and blue. Where the
 * images are parts of larger ones, `medians` are those of the wholes.
 */
export function evaluateExpression(text: string, images: Map<string, Image>, medians?: Medians): Image {
  if (text.length > LONGEST_EXPRESSION) refuse(`it is longer than ${LONGEST_EXPRESSION} characters`);
  const trees = text.split(";").map((part) => {
    try {
      return jsep(part);
    } catch (error) {
      return refuse(messageOf(error));
    }
  });
  if (trees.length !== 1 && trees.length !== 3) refuse(`expected one expression or three, but got ${trees.length}`);
  const all = [...images.values()];
  const result = blankImage(all[0].width, all[0].height, Math.max(trees.length, ...all.map(({ planes }) => planes)));
  planesOf(result).forEach((target, plane) => {
    const formula = compile(trees[plane % trees.length], images, plane, medians);
    for (let pixel = 0; pixel < target.length; pixel++) {
      const value = formula(pixel);
      target[pixel] = Number.isFinite(value) ? value : Number.NaN;
    }
  });
  return result;
}
