import type { Executor } from "../compute/task";
import type { Image, Rect } from "../formats/image";
import { luminanceOf } from "../imaging/luminance";
import { combineInParts } from "./combine";
import { tileSizeFor } from "./combine-plan";
import { KEEP_ALL } from "./frame-export";
import type { Layer } from "./frame-tile";

/** The luminance of a region of one frame, calibrated and in its place. */
export async function layerImage(layer: Layer, region: Rect, executor: Executor): Promise<Image> {
  const planes = layer.noise.length;
  const combination = { layers: [layer], planes, rejection: KEEP_ALL, pedestals: [], mapRejections: false };
  const local = { ...executor, cluster: undefined };
  const { pixels } = await combineInParts({ ...combination, region, tile: tileSizeFor(1) }, local);
  return luminanceOf({ width: region.width, height: region.height, planes, data: pixels });
}
