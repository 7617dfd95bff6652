// Places on the sky and in a picture, as people write them. Browser code imports this file.
import type { Point } from "../formats/geometry/affine";
import type { SkyPoint } from "../formats/geometry/projection";
import type { Size } from "../formats/image";

/** Zeros at the end are left out where `isBrief`. */
function sexagesimal(seconds: number, marks: string[], isBrief: boolean): string {
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  const shown = isBrief ? Math.max(1, parts.findLastIndex(Boolean) + 1) : 3;
  return parts
    .slice(0, shown)
    .map((part, index) => `${String(part).padStart(index ? 2 : 1, "0")}${marks[index]}`)
    .join(" ");
}

export function formatRa(ra: number, isBrief: boolean = false): string {
  return sexagesimal(Math.round((ra + 360) * 240) % 86400, ["h", "m", "s"], isBrief);
}

export function formatDec(dec: number, isBrief: boolean = false): string {
  const seconds = Math.round(dec * 3600);
  return (seconds < 0 ? "−" : "+") + sexagesimal(Math.abs(seconds), ["°", "′", "″"], isBrief);
}

export function formatPlace({ ra, dec }: SkyPoint): string {
  return `RA ${formatRa(ra)}, Dec ${formatDec(dec)}`;
}

export function formatAngle(degrees: number): string {
  const [value, mark] = degrees >= 1 ? [degrees, "°"] : degrees >= 1 / 60 ? [60 * degrees, "′"] : [3600 * degrees, "″"];
  return `${Number(value.toPrecision(value < 100 ? 2 : 3))}${mark}`;
}

const NINTHS = [
  ["top left", "top", "top right"],
  ["left", "middle", "right"],
  ["bottom left", "bottom", "bottom right"],
];

export function partOfPicture({ x, y }: Point, { width, height }: Size): string {
  const third = (share: number): number => Math.max(0, Math.min(2, Math.floor(3 * share)));
  return NINTHS[third(y / height)][third(x / width)];
}
