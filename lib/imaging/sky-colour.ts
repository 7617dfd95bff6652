import type { Image } from "../formats/image";
import { planesOf } from "./planes";
import { median, sum } from "./statistics";

const TILES_PER_SIDE = 20;
const PICKS_PER_TILE_SIDE = 16;

/** Each tile's median in each plane. Tiles with no data, or filled with zeros, are left out. */
function tileColours(image: Image, picksPerTileSide: number): number[][] {
  const { width, height } = image;
  const picksPerSide = TILES_PER_SIDE * picksPerTileSide;
  const picks = new Float32Array(picksPerTileSide ** 2);
  return Array.from({ length: TILES_PER_SIDE ** 2 }, (_, tile) =>
    planesOf(image).map((pixels) => {
      for (let i = 0; i < picks.length; i++) {
        const column = (tile % TILES_PER_SIDE) * picksPerTileSide + (i % picksPerTileSide);
        const row = Math.floor(tile / TILES_PER_SIDE) * picksPerTileSide + Math.floor(i / picksPerTileSide);
        picks[i] =
          pixels[Math.floor((row * height) / picksPerSide) * width + Math.floor((column * width) / picksPerSide)];
      }
      return median(picks);
    }),
  ).filter((colour) => colour.every(Number.isFinite) && colour.some((value) => value !== 0));
}

/**
 * How far each plane's sky lies above the planes' mean, or null if there is no data. It is measured in the
 * darker half of the image: a large red nebula raises the red median, and balancing on that turns the sky green.
 */
export function measureSkyColour(image: Image, thinning: number = 1): number[] | null {
  const tiles = tileColours(image, Math.ceil(PICKS_PER_TILE_SIDE / thinning)).sort((a, b) => sum(a) - sum(b));
  const darker = tiles.slice(0, Math.ceil(tiles.length / 2));
  if (darker.length === 0) return null;
  return darker[0].map((_, plane) => median(darker.map((colour) => colour[plane] - sum(colour) / colour.length)));
}
