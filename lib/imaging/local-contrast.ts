import { withScratch } from "../compute/memory";
import type { Image } from "../formats/image";
import { cropImage, forEachEnlargedRow, type Part, wholePart } from "./geometry";
import { luminanceOf } from "./luminance";
import { blankImage } from "./planes";
import { reduceImage } from "./reduce";
import { createTileBuffers, gaussianTaps } from "./tile-buffers";
import { cutTile } from "./tiling";

/** The structure is found in a copy so small that its radius is this many pixels. */
const WORKING_RADIUS_PX = 12;
const STAR_RADIUS_PX = 2;
const MARGIN_PX = 3 * WORKING_RADIUS_PX + 4;
/** The boost fades in over this much brightness above the sky. */
const FADE = 0.12;

/** A band-pass of the luminance, from which an erosion has first taken the stars. */
function structureOf(small: Image, sky: number): Image {
  const [width, height] = [small.width, small.height].map((side) => 8 * Math.ceil((side + 2 * MARGIN_PX) / 8));
  return withScratch(() => {
    const buffers = createTileBuffers({ width, height }, MARGIN_PX);
    const fine = buffers.create(cutTile(small, { x: -MARGIN_PX, y: -MARGIN_PX, width, height }, [sky]).data);
    const broad = buffers.create();
    buffers.erode(fine, fine, STAR_RADIUS_PX);
    buffers.blur(fine, fine, gaussianTaps(1));
    buffers.blur(fine, broad, gaussianTaps(WORKING_RADIUS_PX));
    const around = buffers.read(broad);
    const data = buffers
      .read(fine)
      .map((value, i) => (value - around[i]) * Math.max(0, Math.min(1, (Math.min(value, around[i]) - sky) / FADE)));
    return cropImage(
      { width, height, planes: 1, data },
      { x: MARGIN_PX, y: MARGIN_PX, width: small.width, height: small.height },
    );
  });
}

/** A small image of the structure of this radius. */
export function findStructure(image: Image, radiusPx: number, sky: number): Image {
  const longSide = (Math.max(image.width, image.height) * WORKING_RADIUS_PX) / radiusPx;
  return structureOf(reduceImage(luminanceOf(image), longSide), sky);
}

/** For stretched data. Each pixel is scaled, so its colour stays, and less so as it nears white. */
export function addStructure(image: Image, structure: Image, amount: number, { from, size }: Part): Image {
  const luminance = luminanceOf(image);
  const result = blankImage(image.width, image.height, image.planes);
  const length = image.width * image.height;
  function boost(row: Float32Array, y: number): void {
    for (let x = 0, at = y * image.width; x < row.length; x++, at++) {
      const level = luminance.data[at];
      const gain = Math.max(0.5, 1 + (2 * amount * row[x] * (1 - level)) / Math.max(level, 0.05));
      for (let i = at; i < image.data.length; i += length) result.data[i] = Math.min(1, image.data[i] * gain);
    }
  }
  forEachEnlargedRow(structure, 0, size, boost, from);
  return result;
}

export function boostStructure(image: Image, amount: number, radiusPx: number, sky: number): Image {
  return addStructure(image, findStructure(image, radiusPx, sky), amount, wholePart(image));
}
