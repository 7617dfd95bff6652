// What a header says must come off a frame before anything else: overscan, pedestal and black level.
import type { Card, ImageHeader, PixelLayout, Rect } from "../formats/image";
import { packingOf } from "../formats/packing";
import { readRegion } from "../formats/region";
import { areaOf, intersect } from "../imaging/rect";
import { measureLevel } from "../imaging/statistics";
import { sectionOf } from "./covered-area";
import type { LazyFrame } from "./frame-set";

const SIXTEEN_BITS = 65535;

function numberIn(cards: Card[], keyword: string): number {
  return Number(cards.find((card) => card.keyword === keyword)?.value) || 0;
}

/** The image area, starting on a Bayer cell. Undefined where it is the whole frame. */
function imageAreaOf(header: ImageHeader): Rect | undefined {
  const stated = sectionOf(header.cards, "TRIMSEC", header) ?? sectionOf(header.cards, "DATASEC", header);
  if (!stated || areaOf(stated) === areaOf(header) || areaOf(stated) < areaOf(header) / 2) return undefined;
  const [dx, dy] = [stated.x % 2, stated.y % 2];
  return { x: stated.x + dx, y: stated.y + dy, width: stated.width - dx, height: stated.height - dy };
}

export async function readSensorArea(
  header: ImageHeader,
  fullScale: number,
  open: () => Promise<PixelLayout>,
): Promise<Pick<LazyFrame, "trim" | "pedestal" | "black_level">> {
  const trim = imageAreaOf(header);
  const overscan = sectionOf(header.cards, "BIASSEC", header);
  const level =
    trim && overscan && !intersect(trim, overscan)
      ? measureLevel(readRegion(await open(), 0, overscan)).median / fullScale
      : undefined;
  // MaxIm DL writes what to add and PixInsight what was added, both in counts, even for data from 0 to 1.
  const added = Math.abs(numberIn(header.cards, "PEDESTAL")) / (fullScale === 1 ? SIXTEEN_BITS : fullScale);
  const black = numberIn(header.cards, "BLACKLVL") / fullScale;
  return { trim, pedestal: level || added || undefined, black_level: black || undefined };
}

/** The same pixels, seen through a window. */
export function trimLayout(layout: PixelLayout, { x, y, width, height }: Rect): PixelLayout {
  const { rowBytes, pixelBytes } = packingOf(layout);
  const offset = layout.offset + y * rowBytes + x * pixelBytes;
  return { ...layout, width, height, offset, stored: { width: layout.width, height: layout.height } };
}
