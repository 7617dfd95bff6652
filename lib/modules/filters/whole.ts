// Takes whole images through a filter.
import { writeFileSync } from "node:fs";
import { writeFits } from "../../formats/fits-writer";
import type { Image } from "../../formats/image";
import { wholeOf } from "../../imaging/rect";
import { subjectKindOf } from "../../imaging/subject-card";
import { diskPath } from "../../paths";
import { handOver, takeImage } from "../hand-over";
import type { Port } from "../info";
import type { StepContext } from "../module";
import { warnIfBlank, writePreview } from "../preview";
import { historyCard, isLinear } from "./cards";
import type { Connected, Filter, Loaded } from "./contract";
import { type Planned, planFilter, seenWhole, type Workshop } from "./plan";
import { type Engine, renderRegion } from "./render";

export function planOnWhole(
  filter: Filter,
  parameters: Record<string, unknown>,
  inputs: Connected<Loaded>[],
  workshop: Workshop,
): Promise<Planned> {
  const seen = inputs.map(({ port, image, cards }) => ({ port, cards, ...seenWhole(image) }));
  return planFilter(filter, parameters, seen, workshop);
}

export function pixelsOf(inputs: Connected<{ image: Image }>[]): Connected<Image>[] {
  return inputs.map(({ port, image }) => ({ ...image, port }));
}

/** Each output, with its header. */
export async function renderWhole(planned: Planned, inputs: Connected<Loaded>[], engine: Engine): Promise<Loaded[]> {
  const images = await renderRegion(planned, pixelsOf(inputs), wholeOf(planned.size), 1, engine);
  const cards = planned.conclude(seenWhole(images[0]));
  return images.map((image) => ({ image, cards }));
}

/** A filter as a step: from files to files. */
export async function runFilter(
  filter: Filter,
  ports: Port[],
  step: StepContext<Record<string, unknown>>,
): Promise<void> {
  step.progress(0, "Reading the image");
  const inputs: Connected<Loaded>[] = [];
  for (const { name } of ports) {
    for (const path of step.lists?.[name] ?? [step.inputs[name] ?? []].flat()) {
      inputs.push({ port: name, ...(await takeImage(path)) });
    }
  }
  step.signal.throwIfAborted();
  step.progress(0.1, "Measuring the image");
  const planned = await planOnWhole(filter, step.parameters, inputs, {
    ...step,
    attach(file, content): void {
      const path = diskPath(step.detailsFolder, file);
      if ("image" in content) writeFits(path, content.image, [historyCard(filter.name, step.parameters)]);
      else writeFileSync(path, JSON.stringify(content.json));
    },
  });
  const onProgress = (done: number): void => step.progress(0.25 + 0.5 * done, "Adjusting the pixels");
  const results = await renderWhole(planned, inputs, { ...step, onProgress });
  step.signal.throwIfAborted();
  step.progress(0.75, "Writing the image");
  for (const [index, { image, cards }] of results.entries()) {
    writeFits(step.outputs[filter.outputs[index].name], image, cards);
  }
  const [{ image, cards }] = results;
  if (planned.plan !== null && filter.role !== "mask") warnIfBlank(step, image);
  handOver(step.outputs[filter.outputs[0].name], image);
  await writePreview(step.detailsFolder, image, { linear: isLinear(cards), subject: subjectKindOf(cards) });
}
