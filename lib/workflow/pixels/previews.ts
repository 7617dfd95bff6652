// Images that exist only in memory: a file as it is, or what a step would make of other such images.
import { type Affine, UNMOVED } from "../../formats/geometry/affine";
import { fieldMapOf } from "../../formats/geometry/field";
import type { Image, Rect, Size } from "../../formats/image";
import { cropImage } from "../../imaging/geometry";
import { wholeOf } from "../../imaging/rect";
import { cutPatches, type Spots } from "../../imaging/sketching/patches";
import type { Connected, Loaded } from "../../modules/filters/contract";
import type { FilterModule } from "../../modules/filters/define";
import { type Planned, type Seen, seenWhole } from "../../modules/filters/plan";
import { remember } from "../../modules/filters/remember";
import { type Engine, renderRegion } from "../../modules/filters/render";
import { renderPatches, renderSketch, type Sketch } from "../../modules/filters/sketch";
import { pixelsOf, renderWhole } from "../../modules/filters/whole";
import { toMemory } from "../execution/destinations";
import { executeStep } from "../execution/execute";
import { type Placements, placeBehind } from "../placements";
import { once } from "./cache";
import type { Picture } from "./picture";
import { wholeImages } from "./whole-images";

/** `placements` go back to the files that the preview starts from. */
export type Shape = { size: Size; placements: Placements; toField: Affine };

/** Nothing is worked out until it is asked for. All but the sketch is exactly what a run would give. */
export type Preview = {
  key: string;
  isStored: boolean;
  linear: boolean;
  sketch(engine: Engine): Promise<Sketch & Shape>;
  shape(engine: Engine): Promise<Shape>;
  region(rect: Rect, engine: Engine): Promise<Image>;
  whole(engine: Engine): Promise<Loaded>;
};

export function previewOfFile(picture: Picture, path: string): Preview {
  const { key, width, height, linear, cards, region } = picture;
  const shape = { size: { width, height }, placements: { [path]: UNMOVED }, toField: fieldMapOf(cards, picture) };
  const whole = picture.whole ?? (async () => (await region?.(wholeOf(picture))) ?? picture.overview());
  const patches = once(async () => cutPatches(await whole()));
  return {
    key,
    isStored: true,
    linear,
    shape: async () => shape,
    region: async (rect) => cropImage(await whole(), rect),
    whole: async () => ({ image: await whole(), cards: [...cards] }),
    sketch: once(async () => ({
      ...shape,
      image: await picture.preview(),
      finer: await picture.overview(),
      cards: [...cards],
      patches: async (spots) => (spots ? cutPatches(await whole(), spots) : patches()),
    })),
  };
}

async function eachOf<Value extends object>(
  inputs: Connected<Preview>[],
  read: (input: Preview) => Promise<Value>,
): Promise<Connected<Value>[]> {
  const values: Connected<Value>[] = [];
  // One at a time, so that two inputs which share a source do not both work it out.
  for (const input of inputs) values.push({ ...(await read(input)), port: input.port });
  return values;
}

async function seeWhole(input: Preview, engine: Engine): Promise<Seen> {
  const { image, cards } = await input.whole(engine);
  return { ...seenWhole(image), cards };
}

/** A file's levels are always measured on the whole of it. */
async function seeSketch(input: Preview, engine: Engine): Promise<Seen> {
  const { image, size, cards, patches } = await input.sketch(engine);
  const surveyed = input.isStored ? (await input.whole(engine)).image : await patches();
  return { image, size, cards, survey: (measure) => remember(surveyed, measure) };
}

type Decided = Planned & Shape;

/** A preview of each output. `key` stands for the module, its parameters and its inputs. */
export function previewsOfStep(
  key: string,
  module: FilterModule,
  parameters: Record<string, unknown>,
  inputs: Connected<Preview>[],
  dir?: string,
): Preview[] {
  async function decide(isExact: boolean, engine: Engine): Promise<Decided> {
    const seen = await eachOf(inputs, (input) => (isExact ? seeWhole : seeSketch)(input, engine));
    const shapes = await eachOf(inputs, (input) => (isExact ? input.shape(engine) : input.sketch(engine)));
    const { result, notes } = await executeStep({ ...engine, dir, module, parameters }, toMemory(seen));
    const moves = notes.moves.length > 0 ? notes.moves : [{ port: inputs[0].port, toInput: UNMOVED }];
    const behind = moves.map(({ port, toInput }) => {
      const input = shapes.find((shape) => shape.port === port);
      return input && toInput ? placeBehind(toInput, input.placements) : {};
    });
    return { ...result, placements: Object.assign({}, ...behind) };
  }
  const exact = once((engine: Engine) => decide(true, engine));
  const wholeInputs = (engine: Engine): Promise<Connected<Loaded>[]> => eachOf(inputs, (input) => input.whole(engine));
  const wholes = (engine: Engine): Promise<Loaded[]> =>
    wholeImages(key, async () => renderWhole(await exact(engine), await wholeInputs(engine), engine));

  const sketches = once(async (asked: Engine): Promise<(Sketch & Shape)[]> => {
    const { plansOn = inputs.every(({ isStored }) => isStored) ? "whole" : "sketch" } = module.filter;
    const decided = await (plansOn === "whole" ? exact(asked) : decide(false, asked));
    const { size, placements, toField, move } = decided;
    const before = await eachOf(inputs, (input) => input.sketch(asked));
    // The patches are cut when a later request wants them, which this one's signal must not stop.
    const engine = { executor: asked.executor, signal: new AbortController().signal };
    const small = before.map(({ port, image, finer = image }) => ({ ...(move ? finer : image), port }));
    const images = await renderSketch(decided, small, before[0].size, engine);
    const cut = (spots?: Spots): Promise<Image[]> => renderPatches(decided, before, images, spots, engine);
    const patches = await cut();
    const cards = decided.conclude({ image: images[0], size, survey: (measure) => remember(patches[0], measure) });
    return images.map((image, index) => ({
      ...{ image, size, placements, toField, cards },
      patches: async (spots) => (spots ? await cut(spots) : patches)[index],
    }));
  });

  return module.outputs.map((_, index) => ({
    key: `${key}:${index}`,
    isStored: false,
    linear: inputs[0]?.linear && !module.stretches,
    sketch: async (engine) => (await sketches(engine))[index],
    shape: exact,
    whole: async (engine) => (await wholes(engine))[index],
    async region(rect, engine): Promise<Image> {
      if (wholeImages.has(key)) return cropImage((await wholes(engine))[index].image, rect);
      return (await renderRegion(await exact(engine), pixelsOf(await wholeInputs(engine)), rect, 1, engine))[index];
    },
  }));
}
