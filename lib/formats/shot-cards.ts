import { standardDate } from "./fits-date";
import type { Card } from "./image";

/** What a camera records of a shot. Zero and empty text mean unknown. */
export type Shot = {
  make: string;
  model: string;
  exposureSeconds?: number;
  iso?: number;
  focalLengthMm?: number;
  focalRatio?: number;
  /** By the camera's clock, whose zone is unknown. */
  time: string;
};

export function shotCards({ make, model, exposureSeconds, iso, focalLengthMm, focalRatio, time }: Shot): Card[] {
  const numbers = { EXPTIME: exposureSeconds, ISOSPEED: iso, FOCALLEN: focalLengthMm, FOCRATIO: focalRatio };
  const namesMaker = model.toLowerCase().startsWith(make.toLowerCase().split(" ")[0]);
  const cards: Card[] = [
    { keyword: "INSTRUME", value: namesMaker ? model : `${make} ${model}`.trim() },
    { keyword: "DATE-OBS", value: standardDate(time), comment: "By the camera's clock" },
    // LibRaw holds these as 32-bit floats, whose last digits are noise.
    ...Object.entries(numbers).map(([keyword, value = 0]) => ({ keyword, value: Number(value.toPrecision(6)) })),
  ];
  return cards.filter(({ value }) => value && value !== Number.POSITIVE_INFINITY);
}
