// The sky in cells of about a square degree: 180 zones from the south pole up, each cut evenly in right ascension.
import { DEGREE, type SkyPoint } from "../../formats/geometry/projection";

const ZONES = 180;

const WIDTHS = Array.from({ length: ZONES }, (_, zone) => Math.ceil(360 * Math.cos((zone - 89.5) * DEGREE)));
const ZONE_OF_CELL = Uint8Array.from(WIDTHS.flatMap((cells, zone) => Array<number>(cells).fill(zone)));
const FIRST_CELLS = WIDTHS.map((_, zone) => ZONE_OF_CELL.indexOf(zone));

export const CELL_COUNT = ZONE_OF_CELL.length;

/** `across` and `up` run from 0 to 1 within the cell. */
export type CellPlace = { cell: number; across: number; up: number };

function zoneOf(dec: number): number {
  return Math.max(0, Math.min(ZONES - 1, Math.floor(dec + 90)));
}

export function cellPlaceOf({ ra, dec }: SkyPoint): CellPlace {
  const zone = zoneOf(dec);
  const along = ((ra % 360) / 360) * WIDTHS[zone];
  return { cell: FIRST_CELLS[zone] + Math.floor(along), across: along % 1, up: dec + 90 - zone };
}

export function skyPlaceOf({ cell, across, up }: CellPlace): SkyPoint {
  const zone = ZONE_OF_CELL[cell];
  return { ra: ((cell - FIRST_CELLS[zone] + across) * 360) / WIDTHS[zone], dec: zone + up - 90 };
}

/** Every cell that the circle may touch. */
export function cellsAround({ ra, dec }: SkyPoint, radiusDeg: number): number[] {
  const holdsPole = Math.abs(dec) + radiusDeg >= 90;
  const reach = holdsPole ? 180 : Math.asin(Math.sin(radiusDeg * DEGREE) / Math.cos(dec * DEGREE)) / DEGREE;
  const cells: number[] = [];
  for (let zone = zoneOf(dec - radiusDeg); zone <= zoneOf(dec + radiusDeg); zone++) {
    const width = WIDTHS[zone];
    const first = Math.floor(((ra + 360 - reach) / 360) * width);
    const last = Math.min(first + width - 1, Math.floor(((ra + 360 + reach) / 360) * width));
    for (let column = first; column <= last; column++) cells.push(FIRST_CELLS[zone] + (column % width));
  }
  return cells;
}
