// The cards that tie pixels to the sky (Calabretta and Greisen, 2002), with SIP distortion (Shupe and others, 2005).
import { parseNumber } from "../fits-card";
import type { Card } from "../image";
import { type Affine, chain, invert, mapPoint, zoomOf } from "./affine";
import type { Wcs } from "./projection";

/** These speak of the sky alone, so they hold however the pixels move. */
const SKY_SIDE = /^((CTYPE|CUNIT|CRVAL)[12]|PV[12]_\d+|LONPOLE|LATPOLE|RADESYS|RADECSYS|EQUINOX)$/;
const PIXEL_SIDE = /^((CRPIX|CDELT|CROTA)[12]|(CD|PC)[12]_[12]|(CD|PC)00[12]00[12]|[AB]P?_(ORDER|DMAX|\d+_\d+))$/;
const SIP_TERM = /^([AB]P?)_(\d)_(\d)$/;
/** Each pair corrects x and y: the first from pixels to the sky, and the second back. */
const SIP_PAIRS = [
  ["A", "B"],
  ["AP", "BP"],
];
const MOST_SIP_ORDER = 9;

/** The coefficient of uᵖvᵠ, at [p][q]. */
type Terms = number[][];

function numberIn(cards: readonly Card[], keyword: string): number | undefined {
  const value = cards.findLast((card) => card.keyword === keyword)?.value;
  return typeof value === "number" ? value : (parseNumber(String(value).trim()) ?? undefined);
}

export function hasWcs(cards: readonly Card[]): boolean {
  const isPlaced = ["CRPIX1", "CRPIX2", "CRVAL1", "CRVAL2"].every((keyword) => numberIn(cards, keyword) !== undefined);
  return isPlaced && cards.some(({ keyword }) => keyword === "CTYPE1");
}

export function wcsCardsOf(cards: readonly Card[]): Card[] {
  return hasWcs(cards) ? cards.filter(({ keyword }) => SKY_SIDE.test(keyword) || PIXEL_SIDE.test(keyword)) : [];
}

/** Degrees for each pixel, from whichever of the three spellings the header uses. */
function matrixOf(cards: readonly Card[]): Affine {
  function read(name: string, diagonal: number): number[] | undefined {
    const values = ["1_1", "1_2", "2_1", "2_2"].map(
      (index) => numberIn(cards, name + index) ?? numberIn(cards, `${name}00${index.replace("_", "00")}`),
    );
    if (values.every((value) => value === undefined)) return undefined;
    return values.map((value, index) => value ?? (index % 3 === 0 ? diagonal : 0));
  }
  const [across, down] = ["CDELT1", "CDELT2"].map((keyword) => numberIn(cards, keyword) || 1);
  const angle = ((numberIn(cards, "CROTA2") ?? 0) * Math.PI) / 180;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const scaled = read("PC", 1)?.map((value, index) => value * (index < 2 ? across : down));
  const [xx, xy, yx, yy] = read("CD", 0) ?? scaled ?? [across * cos, -down * sin, across * sin, down * cos];
  return { xx, xy, x0: 0, yx, yy, y0: 0 };
}

function noTerms(order: number): Terms {
  return Array.from({ length: order + 1 }, (_, p) => Array<number>(order + 1 - p).fill(0));
}

/** The terms of f(xx·u + xy·v, yx·u + yy·v), for the polynomial f that the cards give under `name`. */
function substitute(cards: readonly Card[], name: string, order: number, { xx, xy, yx, yy }: Affine): Terms {
  const terms = noTerms(order);
  for (const keyword of new Set(cards.map((card) => card.keyword))) {
    const [, owner, p, q] = SIP_TERM.exec(keyword) ?? [];
    const degree = Number(p) + Number(q);
    if (owner !== name || degree > (numberIn(cards, `${name}_ORDER`) ?? 0)) continue;
    // Every term of the product has one degree, so the power of u is enough to tell them apart.
    let product = [numberIn(cards, keyword) ?? 0];
    for (let factor = 0; factor < degree; factor++) {
      const [ofU, ofV] = factor < Number(p) ? [xx, xy] : [yx, yy];
      const before = product;
      product = [...before, 0].map((value, power) => value * ofV + (before[power - 1] ?? 0) * ofU);
    }
    for (const [power, value] of product.entries()) if (degree <= order) terms[power][degree - power] += value;
  }
  return terms;
}

/** With u = M·u′, the correction f(u) becomes M⁻¹·f(M·u′), which is a polynomial of the same order. */
function moveSip(cards: readonly Card[], names: string[], turn: Affine): Card[] {
  const stated = Math.max(...names.map((name) => numberIn(cards, `${name}_ORDER`) ?? 0));
  const order = Math.min(MOST_SIP_ORDER, Math.floor(stated));
  if (order < 1) return [];
  const [across, down] = names.map((name) => substitute(cards, name, order, turn));
  const back = invert(turn);
  return (["x", "y"] as const).flatMap((axis, index) => [
    { keyword: `${names[index]}_ORDER`, value: order },
    ...across.flatMap((row, p) =>
      row.flatMap((x, q) => {
        const value = mapPoint(back, { x, y: down[p][q] })[axis];
        return value === 0 ? [] : { keyword: `${names[index]}_${p}_${q}`, value };
      }),
    ),
  ]);
}

/** The same header, for pixels that lay at `toInput` before. The matrix is always written as CD. */
export function moveWcs(cards: readonly Card[], toInput: Affine): Card[] {
  const others = cards.filter(({ keyword }) => !PIXEL_SIDE.test(keyword));
  if (!hasWcs(cards)) return others;
  const turn = { ...toInput, x0: 0, y0: 0 };
  // FITS counts pixels from 1.
  const [x, y] = ["CRPIX1", "CRPIX2"].map((keyword) => (numberIn(cards, keyword) ?? 0) - 1);
  const reference = mapPoint(invert(toInput), { x, y });
  const { xx, xy, yx, yy } = chain(turn, matrixOf(cards));
  const linear = { CRPIX1: reference.x + 1, CRPIX2: reference.y + 1, CD1_1: xx, CD1_2: xy, CD2_1: yx, CD2_2: yy };
  return [
    ...others,
    ...Object.entries(linear).map(([keyword, value]) => ({ keyword, value: value || 0 })),
    ...SIP_PAIRS.flatMap((names) => moveSip(cards, names, turn)),
  ];
}

/**
 * Undefined unless the header has a gnomonic solution in right ascension and declination. The orthographic one of some
 * surveys is read as that too: a degree from its centre, they differ by half an arcsecond.
 */
export function readWcs(cards: readonly Card[]): Wcs | undefined {
  const kind = String(cards.findLast(({ keyword }) => keyword === "CTYPE1")?.value);
  const matrix = matrixOf(cards);
  if (!hasWcs(cards) || !/^RA---(TAN|SIN|TPV)/.test(kind) || !(zoomOf(matrix) > 0)) return undefined;
  const read = (keyword: string): number => numberIn(cards, keyword) ?? 0;
  const order = Math.min(MOST_SIP_ORDER, Math.max(0, read("A_ORDER"), read("B_ORDER")));
  const sip = noTerms(Math.floor(order))
    .flatMap((row, p) => row.map((_, q) => ({ p, q, x: read(`A_${p}_${q}`), y: read(`B_${p}_${q}`) })))
    .filter(({ x, y }) => x !== 0 || y !== 0);
  const reference = { x: read("CRPIX1") - 1, y: read("CRPIX2") - 1 };
  return { centre: { ra: read("CRVAL1"), dec: read("CRVAL2") }, reference, matrix, sip };
}

export function withoutWcs(cards: readonly Card[]): Card[] {
  return cards.filter(({ keyword }) => !SKY_SIDE.test(keyword) && !PIXEL_SIDE.test(keyword));
}

/** The same header, with this solution in place of any that it had. */
export function withWcs(cards: readonly Card[], { centre, reference, matrix, sip }: Wcs): Card[] {
  const order = Math.max(0, ...sip.map(({ p, q }) => p + q));
  const ending = order > 0 ? "-SIP" : "";
  const values = {
    ...{ CTYPE1: `RA---TAN${ending}`, CTYPE2: `DEC--TAN${ending}`, CUNIT1: "deg", CUNIT2: "deg", RADESYS: "ICRS" },
    // At the pole itself, the standard's default would turn the sky by half a circle.
    ...{ LONPOLE: 180, CRVAL1: centre.ra, CRVAL2: centre.dec, CRPIX1: reference.x + 1, CRPIX2: reference.y + 1 },
    ...{ CD1_1: matrix.xx, CD1_2: matrix.xy, CD2_1: matrix.yx, CD2_2: matrix.yy },
    ...(order > 0 && { A_ORDER: order, B_ORDER: order }),
  };
  return [
    ...withoutWcs(cards),
    ...Object.entries(values).map(([keyword, value]) => ({ keyword, value })),
    ...sip.flatMap(({ p, q, x, y }) => [
      { keyword: `A_${p}_${q}`, value: x },
      { keyword: `B_${p}_${q}`, value: y },
    ]),
  ];
}
