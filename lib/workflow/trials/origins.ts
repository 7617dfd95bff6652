// Finds and reads what a picture was made from, so that the review can hold it against its stack.
import { type Affine, UNMOVED } from "../../formats/geometry/affine";
import { skyChangeOf } from "../../formats/geometry/sky-change";
import { layOver } from "../../imaging/review/lay-over";
import type { Origins } from "../../imaging/review/scene";
import { roleOf } from "../../modules/info";
import { MODULES } from "../../modules/registry";
import { bindPorts, mainInput, moduleOf, sourceOf } from "../graph";
import { readStored } from "../pixels/stored-picture";
import { mapBetween, type Placements, placementsOf } from "../placements";
import type { Step } from "../schema";
import { resolveInProject } from "../step-paths";

type Stage = { path: string; producer?: Step };

/** From the picture back to the stack, the combined stacks, or the file that the workflow begins with. */
function stagesBehind(steps: Step[], stage: Stage): Stage[] {
  const { producer } = stage;
  const isFirst = !producer || ["stack", "combine"].includes(roleOf(producer, MODULES));
  const input = !isFirst && moduleOf(producer, MODULES)?.inputs[0]?.holds === "image" && mainInput(producer, MODULES);
  return input ? [stage, ...stagesBehind(steps, sourceOf(steps, input.path, MODULES))] : [stage];
}

/** The layers that a step split off for a partner to put back, such as the stars. */
function layersSetAside({ path, producer }: Stage): Stage[] {
  if (!producer) return [];
  const wanted = MODULES.flatMap(({ inputs }) => inputs).filter(({ partner }) => partner === producer.module);
  return bindPorts(moduleOf(producer, MODULES)?.outputs ?? [], producer.outputs).flatMap(({ port, connection }) =>
    connection && connection.path !== path && port.holds === "image" && wanted.some(({ name }) => name === port.name)
      ? { path: connection.path, producer }
      : [],
  );
}

function placementsAt({ path, producer }: Stage): Placements {
  return producer ? placementsOf(producer) : { [path]: UNMOVED };
}

/** `steps` say where their results lie. Undefined where the picture cannot be laid over its stack. */
export async function readOrigins(dir: string, steps: Step[], end: Step): Promise<Origins | undefined> {
  const stages = stagesBehind(steps, { path: end.outputs[0].path, producer: end });
  const stretched = stages.findLastIndex(({ producer }) => producer && roleOf(producer, MODULES) === "stretch");
  const linearStages = stages.slice(stretched + 1);
  const [last] = linearStages;
  const mapTo = (stage: Stage): Affine | undefined => mapBetween(placementsAt(last), placementsAt(stage), steps);
  const read = ({ path }: Stage): ReturnType<typeof readStored> => readStored(resolveInProject(dir, path));
  const first = linearStages[linearStages.length - 1];
  const [toPicture, toStack] = [mapTo(stages[0]), mapTo(first)];
  if (!toPicture || !toStack) return undefined;

  const { image: linear, cards } = await read(last);
  const putBack = linearStages.flatMap(({ producer }) => producer?.inputs.map(({ path }) => path) ?? []);
  for (const stage of linearStages.flatMap(layersSetAside).filter(({ path }) => !putBack.includes(path))) {
    const layer = layOver((await read(stage)).image, mapTo(stage) ?? UNMOVED, linear).data;
    for (let i = 0; i < linear.data.length; i++) linear.data[i] += layer[i % layer.length];
  }
  const stack = first === last ? linear : layOver((await read(first)).image, toStack, linear);
  return { stack, linear, toPicture, toStack, skyChange: skyChangeOf(cards) };
}
