// Which modules are worth adding to a workflow.
import { roleOf, subjectOf, suits } from "../modules/info";
import { MODULES } from "../modules/registry";
import { traceFlows } from "./flows";
import { ancestorsOf } from "./graph";
import type { Step } from "./schema";

/** The names of those that suit any of the workflow's pictures. Where nothing is known yet, that is all of them. */
export async function suitableModules(dir: string, steps: Step[]): Promise<string[]> {
  const flows = await traceFlows(dir, steps, MODULES).catch(() => []);
  const pictures = flows
    .filter(({ step }) => roleOf(step, MODULES) !== "calibrate")
    .map(({ step, output }) => ({
      subject: subjectOf([...ancestorsOf(steps, step), step], MODULES),
      isColour: output.channels === 3,
    }));
  return MODULES.filter(
    (module) =>
      // A mask is given to a step, and not added by itself.
      module.role !== "mask" &&
      (pictures.length === 0 ||
        pictures.some(({ subject, isColour }) => suits(module, subject) && (isColour || !module.needs?.colour))),
  ).map(({ name }) => name);
}
