// While a slider moves there is no time for every pixel, so two stand-ins go through the filter: a small copy, which
// is shown, and patches at full resolution, from which the next filter measures levels and noise.

import { chain, fromCoarser, mapPoint, zoomOf } from "../../formats/geometry/affine";
import type { Card, Image, Size } from "../../formats/image";
import { cropImage } from "../../imaging/geometry";
import { wholeOf } from "../../imaging/rect";
import { reduceImage } from "../../imaging/reduce";
import { addUnderPatches, cutPatches, type Spots, spotsOver } from "../../imaging/sketching/patches";
import { reduceLinear } from "../../imaging/sketching/reduce-linear";
import { fitImage, sampleThrough } from "../../imaging/sketching/resample";
import { type Connected, Finished, MASK, type Place } from "./contract";
import type { Planned } from "./plan";
import { remember } from "./remember";
import { type Engine, renderRegion } from "./render";

export const SKETCH_PX = 600;
/** Beyond this, shrinking changes too little about the noise to be worth larger patches. */
const MOST_PATCH_FACTOR = 3;

export type Sketch = {
  /** At most SKETCH_PX a side. */
  image: Image;
  /** A larger copy, where one is at hand, for a filter that keeps only a part. */
  finer?: Image;
  /** The full size. */
  size: Size;
  cards: Card[];
  /** Patches side by side: at these spots, or else from all over. */
  patches(spots?: Spots): Promise<Image>;
};

/** For `render`: the tile's part of an image that a plan holds, whatever the size at which that was made. */
export function partAt(whole: Image, { from, size }: Place): Image {
  return cropImage(remember(whole, fitImage, size.width, size.height), from);
}

function sketchSize({ width, height }: Size): Size {
  const factor = Math.max(1, Math.max(width, height) / SKETCH_PX);
  return { width: Math.max(1, Math.round(width / factor)), height: Math.max(1, Math.round(height / factor)) };
}

/** `size` is the inputs' full size. A filter that moves pixels is not asked: its transform says it all. */
export async function renderSketch(
  planned: Planned,
  inputs: Connected<Image>[],
  size: Size,
  engine: Engine,
): Promise<Image[]> {
  const { move, plan } = planned;
  const [image] = inputs;
  if (move) {
    const small = sketchSize(move.size);
    const toFull = fromCoarser(move.size.width / small.width, move.size.height / small.height);
    const toSmall = fromCoarser(image.width / size.width, image.height / size.height);
    return [sampleThrough(image, chain(toFull, move.toInput, toSmall), small)];
  }
  if (!(plan instanceof Finished))
    return renderRegion(planned, inputs, wholeOf(image), image.width / size.width, engine);
  const isAlike = planned.size.width === size.width && planned.size.height === size.height;
  const small = isAlike ? image : sketchSize(planned.size);
  const images = plan.images.map((made) =>
    fitImage(
      planned.isFaint ? reduceLinear(made, Math.max(small.width, small.height)) : made,
      small.width,
      small.height,
    ),
  );
  return renderRegion({ ...planned, plan: new Finished(images) }, inputs, wholeOf(small), 1, engine);
}

/** The result's patches, for each output. `sketches` are the result's own. */
export async function renderPatches(
  planned: Planned,
  inputs: Connected<Sketch>[],
  sketches: Image[],
  given: Spots | undefined,
  engine: Engine,
): Promise<Image[]> {
  const { filter, move, plan, size } = planned;
  const [input] = inputs;
  const spots = given ?? spotsOver(size);
  if (move) {
    const factor = Math.min(MOST_PATCH_FACTOR, Math.max(1, Math.round(zoomOf(move.toInput))));
    const centres = spots.centres.map((centre) => mapPoint(move.toInput, centre));
    const patches = await input.patches({ ...spots, centres, sidePx: factor * spots.sidePx });
    return [reduceImage(patches, Math.max(patches.width, patches.height) / factor)];
  }
  const isMadeWhole = plan instanceof Finished && plan.images[0].width === size.width;
  if (isMadeWhole && !inputs.some(({ port }) => port === MASK.name))
    return plan.images.map((made) => cutPatches(made, spots));
  const patches: Connected<Image>[] = [];
  for (const each of inputs) patches.push({ ...(await each.patches(given)), port: each.port });
  if (!filter.placed && !(plan instanceof Finished))
    return renderRegion(planned, patches, wholeOf(patches[0]), 1, engine);
  // Patches have lost their places, so they take whatever change the sketch shows there.
  const start = filter.role === "mask" ? undefined : { patches: patches[0], before: input.image };
  return sketches.map((after, index) => addUnderPatches(index === 0 ? start : undefined, after, spots, size));
}
