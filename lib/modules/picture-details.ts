import type { Card } from "../formats/image";
import { readFields } from "../frames/header-fields";

/** Where the observer was, or what would give it away together with the time. */
const LOCATION =
  /^(SITE|OBSGEO|OBS-?(LAT|LON|ALT|ELEV)|(LAT|LONG?|ALT)-OBS|LATITUDE|LONGITUD|ELEVATIO|ALTITUDE|GEO|GPS|OBSERVAT|OBJCT(ALT|AZ|HA)|CENT(ALT|AZ)|AIRMASS|LST|ST$)/;

export function withoutLocation(cards: Card[]): Card[] {
  return cards.filter(({ keyword }) => !LOCATION.test(keyword));
}

/** One line on how the picture was taken. */
export function describeAcquisition(cards: Card[]): string {
  const fields = readFields(cards);
  const frames = fields.number("stack_count");
  const seconds = Number(cards.find(({ keyword }) => keyword === "LIVETIME")?.value) || fields.number("exposure");
  const focalLength = fields.number("focal_length");
  const parts = [
    fields.text("object"),
    fields.text("date")?.slice(0, 10),
    frames && `${frames} frames`,
    seconds && `${seconds} s in all`,
    fields.text("filter") && `filter ${fields.text("filter")}`,
    fields.text("camera"),
    fields.text("telescope"),
    focalLength && `${focalLength} mm`,
  ];
  return parts.filter(Boolean).join(", ");
}
