// The live preview: finishing steps applied to a picture's reductions, with no file written.
import { createInlineExecutor } from "../../compute/task";
import { NoxaraError } from "../../errors";
import type { Image } from "../../formats/image";
import { exportPicture } from "../../modules/export";
import { type ImageModule, withCard } from "../../modules/image-module";
import type { Module } from "../../modules/module";
import { findModule } from "../../modules/registry";
import { parseValue } from "../../parse";
import { createCache, once } from "./cache";
import type { Picture } from "./picture";
import type { Trial } from "./schema";

/** So the steps before the one whose slider moves are worked out once. */
const trials = createCache<Picture>(8);
const surveys = new WeakMap<Image, Map<unknown, unknown>>();

/** What `measure` finds in the sample, worked out once. */
export function surveyOf<Result>(sample: Image, measure: (image: Image) => Result): Result {
  const known = surveys.get(sample) ?? new Map<unknown, unknown>();
  surveys.set(sample, known);
  if (!known.has(measure)) known.set(measure, measure(sample));
  return known.get(measure) as Result;
}

function isImageModule(module: Module | undefined): module is ImageModule {
  return module !== undefined && "apply" in module;
}

async function afterTrial(input: Picture, key: string, trial: Trial): Promise<Picture> {
  const module = findModule(trial.module);
  // An exported picture shows its values as they are, however dark.
  if (module === exportPicture) return { ...input, key, linear: input.linear && trial.parameters.format === "fits" };
  if (!isImageModule(module)) {
    throw new NoxaraError("invalid", `"${trial.module}" has no live preview. Run the step instead.`);
  }
  const parameters = parseValue(module.parameters, trial.parameters, `The preview of ${module.title}`);
  const sample = await input.sample();
  const apply = async (image: Image, scale: number = image.width / input.width): Promise<Image> =>
    module.apply(image, parameters, {
      linear: input.linear,
      cards: input.cards,
      scale,
      executor: createInlineExecutor(),
      survey: (measure) => surveyOf(sample, measure),
      setCard(card): void {
        // Later steps read the cards only once they have awaited this sample.
        if (image === sample) result.cards = withCard(result.cards, card);
      },
      decide: ({ value }) => value,
      measure: () => {},
      warn: () => {},
    });
  const { region } = input;
  const result: Picture = {
    ...input,
    key,
    linear: input.linear && !module.stretches,
    sample: once(() => apply(sample)),
    overview: once(async () => apply(await input.overview())),
    preview: once(async () => apply(await input.preview())),
    region: region && module.pointwise ? async (rect) => apply(await region(rect), 1) : undefined,
  };
  return result;
}

export async function trialPicture(input: Picture, steps: Trial[]): Promise<Picture> {
  let picture = input;
  for (const trial of steps) {
    const key = picture.key + JSON.stringify(trial);
    picture = await trials(key, () => afterTrial(picture, key, trial));
  }
  return picture;
}
