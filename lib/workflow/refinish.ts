// Gives an older workflow the finishing of a newer plan.
import { NoxaraError } from "../errors";
import { roleOf } from "../modules/info";
import { findModule, MODULES } from "../modules/registry";
import { rootsOf } from "./branches/filters";
import { addStep, modifyStep, removeStep } from "./edits";
import { ancestorsOf } from "./graph";
import { lineOf } from "./partners";
import type { Step, Workflow } from "./schema";

/** The positions of the steps between the crop and the resizing. */
const FINISHING = { from: 44, to: 80 };

function isFinishing({ module }: Step): boolean {
  const position = findModule(module)?.position ?? 0;
  return position >= FINISHING.from && position <= FINISHING.to;
}

/** Each picture gets the planned finishing in place of its own. The steps before and after that stay as they are. */
export function refinish(workflow: Workflow, planned: Step[]): Workflow {
  const starts = workflow.steps
    .filter((step) => roleOf(step, MODULES) === "stretch")
    .map(({ outputs }) => lineOf(workflow.steps, outputs[0].path, MODULES))
    .flatMap((line) => line[line.findLastIndex(isFinishing) + 1] ?? []);
  if (starts.length === 0)
    throw new NoxaraError("invalid", "The workflow has no finishing to replace. Apply the whole template.");
  const present = (edited: Workflow, id: string): boolean => edited.steps.some((step) => step.id === id);
  const bare = workflow.steps
    .filter(isFinishing)
    .reduce((edited, { id }) => (present(edited, id) ? removeStep(edited, id) : edited), workflow);
  const mixing = planned.find((step) => roleOf(step, MODULES) === "combine");
  // What the user chose for the palette stays, and the plan adds the rest.
  const mixed = bare.steps
    .filter(({ module }) => module === mixing?.module)
    .reduce(
      (edited, { id, parameters }) => modifyStep(edited, id, { parameters: { ...mixing?.parameters, ...parameters } }),
      bare,
    );
  return [...new Set(starts)].reduce((edited, start) => {
    const ends = planned.filter((step) => roleOf(step, MODULES) === "export");
    const end =
      ends.find((step) => String(rootsOf(planned, step)) === String(rootsOf(workflow.steps, start))) ?? ends[0];
    const wanted = ancestorsOf(planned, end).filter(isFinishing);
    let [result, after] = [edited, start.id];
    for (const { module, parameters, reason } of wanted) {
      const before = result;
      result = addStep(before, { module, parameters, reason, after });
      after = result.steps.find(({ id }) => !present(before, id))?.id ?? after;
    }
    return result;
  }, mixed);
}
