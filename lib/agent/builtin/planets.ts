// What the assistant does differently for a planet, the Moon or the Sun.
import { type ModuleInfo, roleOf, subjectOf, suits } from "../../modules/info";
import { MODULES } from "../../modules/registry";
import type { Step, Workflow } from "../../workflow/schema";
import type { Situation } from "../context";
import { explainLeftOut, explainRecords, paragraphs } from "./explain";
import { plain, referTo, showValue } from "./phrasing";
import { stemsOf } from "./words";

export function isPlanetary({ steps }: Pick<Workflow, "steps">): boolean {
  return subjectOf(steps, MODULES) === "solar_system";
}

/** Whether the step stacks the best moments of a video. */
export function stacksMoments(step: Step): boolean {
  return roleOf(step, MODULES) === "stack" && isPlanetary({ steps: [step] });
}

function namesOf({ name, title, synonyms }: ModuleInfo): string[] {
  return [name.replaceAll("_", " "), title, ...synonyms];
}

function keyOf(text: string): string {
  return ` ${stemsOf(text).join(" ")} `;
}

/**
 * Discs and star fields share words, such as "sharper" and "white balance". So a module for the other kind of picture
 * is known only if the workflow has it, or `text` calls it by a name of its own. So is a mask, whose settings have everyday names.
 */
export function modulesInPlay(text: string, { modules, workflow }: Situation): ModuleInfo[] {
  const subject = subjectOf(workflow.steps, modules);
  const foreign = modules.filter(
    (each) =>
      (!suits(each, subject) || each.role === "mask") && !workflow.steps.some(({ module }) => module === each.name),
  );
  // A disc's module also answers to the names of the star field's module that it stands in for.
  const known = modules.map((module) => {
    const standsIn = module.role !== "adjust" && !suits(module, "deep_sky");
    const replaced = standsIn && foreign.find((other) => other.role === module.role && suits(other, "deep_sky"));
    return replaced ? { ...module, synonyms: [...module.synonyms, ...namesOf(replaced)] } : module;
  });
  const native = known.filter((_, index) => !foreign.includes(modules[index]));
  const taken = new Set(
    native
      .flatMap((module) => [...namesOf(module), ...module.parameters.flatMap((each) => each.synonyms ?? [])])
      .map(keyOf),
  );
  const said = keyOf(text);
  const isNamed = (module: ModuleInfo): boolean =>
    namesOf(module).some((name) => !taken.has(keyOf(name)) && said.includes(keyOf(name)));
  return known.filter((module) => native.includes(module) || isNamed(module));
}

export function describeLuckyStack(step: Step, situation: Situation): string[] {
  const { frames_used: used, frames_total: total } = step.metrics ?? {};
  if (!stacksMoments(step) || typeof used !== "number") return [];
  return [`${plain(referTo(step, situation))} kept the sharpest ${used} of ${showValue(total)} frames.`];
}

/** A video's frames are not left out by name, so the ranking and the share that was kept are the answer. */
export function explainKeptFrames(situation: Situation): string {
  const { steps } = situation.workflow;
  const told = steps.flatMap((step) => {
    if (roleOf(step, MODULES) === "rank") return explainRecords(step, (name) => /^frames_(?!used|total)/.test(name));
    const { keep = "auto" } = step.parameters;
    return describeLuckyStack(step, situation).flatMap((sentence) => [
      sentence,
      keep === "auto"
        ? plain(step.decisions?.find(({ parameter }) => parameter === "keep")?.reason ?? "")
        : `The workflow asks for ${showValue(keep)}%.`,
    ]);
  });
  if (!told.some(Boolean)) return "Nothing has run yet, so no frame has been judged.";
  return paragraphs(
    ...told,
    steps.some((step) => step.frames_rejected?.length) && explainLeftOut({ steps }),
    "Fewer frames are sharper, and more are less noisy.",
  );
}
