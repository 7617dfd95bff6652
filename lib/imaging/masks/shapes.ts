// Shapes that are drawn on a picture, and their text. Browser code imports this file.
// Every shape is a list of points, so a map that moves the points moves, turns and scales the shape.
import { NoxaraError } from "../../errors";
import { type Affine, mapPoint, type Point } from "../../formats/geometry/affine";

export type Shape = { kind: keyof typeof FORMS; points: Point[] };

const FORMS = {
  ellipse: { least: 3, most: 3, needs: "its centre and the ends of two axes", example: "50,50 70,50 50,60" },
  polygon: { least: 3, most: Number.POSITIVE_INFINITY, needs: "3 or more corners", example: "10,10 40,10 25,40" },
  gradient: { least: 2, most: 2, needs: "where it is full and where it has ended", example: "0,50 60,50" },
};
/** A live preview carries the text in its address, whose length servers limit. */
const MOST_CHARACTERS = 2000;
const FURTHEST_PERCENT = 1000;
const ELLIPSE_CORNERS = 180;

function refuse(expected: string, got: string): never {
  throw new NoxaraError("invalid", `expected ${expected}, but got ${got}`);
}

function isKind(word: string): word is Shape["kind"] {
  return Object.hasOwn(FORMS, word);
}

function parsePoint(pair: string): Point {
  const numbers = pair.split(",").map((part) => (part ? Number(part) : Number.NaN));
  const isSound = numbers.length === 2 && numbers.every((value) => Math.abs(value) <= FURTHEST_PERCENT);
  return isSound ? { x: numbers[0], y: numbers[1] } : refuse('a point in per cent, such as "40,62.5"', `"${pair}"`);
}

/** Whether the points lie on one line or, for a gradient, in one place. */
export function isFlat({ kind, points: [first, ...others] }: Shape): boolean {
  const arms = others.map(({ x, y }) => ({ x: x - first.x, y: y - first.y }));
  if (kind === "gradient") return arms[0].x === 0 && arms[0].y === 0;
  return arms.every((a) => arms.every((b) => Math.abs(a.x * b.y - a.y * b.x) < 1e-9));
}

function parseShape(text: string): Shape {
  const [kind, ...pairs] = text.split(/\s+/);
  if (!isKind(kind)) refuse(`one of ${Object.keys(FORMS).join(", ")}`, `"${kind}"`);
  const { least, most, needs, example } = FORMS[kind];
  const shape = { kind, points: pairs.map(parsePoint) };
  if (pairs.length < least || pairs.length > most) refuse(`${needs}, such as "${kind} ${example}"`, `"${text}"`);
  return isFlat(shape) ? refuse("a shape that covers something", `"${text}"`) : shape;
}

export function parseShapes(text: string): Shape[] {
  if (text.length > MOST_CHARACTERS)
    refuse(`at most ${MOST_CHARACTERS} characters of shapes`, `${text.length}. Remove a shape first`);
  return text.split(";").flatMap((part) => (part.trim() ? parseShape(part.trim()) : []));
}

export function formatShapes(shapes: Shape[]): string {
  const pairOf = ({ x, y }: Point): string => [x, y].map((value) => Number(value.toFixed(2))).join(",");
  return shapes.map(({ kind, points }) => [kind, ...points.map(pairOf)].join(" ")).join("; ");
}

export function mapShape({ kind, points }: Shape, map: Affine): Shape {
  return { kind, points: points.map((point) => mapPoint(map, point)) };
}

/** The corners of a shape's edge. A gradient gives its line. */
export function outlineOf({ kind, points }: Shape): Point[] {
  if (kind !== "ellipse") return points;
  const [centre, a, b] = points;
  return Array.from({ length: ELLIPSE_CORNERS }, (_, corner) => {
    const angle = (2 * Math.PI * corner) / ELLIPSE_CORNERS;
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    return {
      x: centre.x + cos * (a.x - centre.x) + sin * (b.x - centre.x),
      y: centre.y + cos * (a.y - centre.y) + sin * (b.y - centre.y),
    };
  });
}
