// Why a step is there was written before it ran. This keeps that from contradicting what the step does now.
// Browser code imports this file.
import { type ModuleInfo, roleOf, stacksLights } from "../../modules/info";
import type { Step } from "../schema";

/** Every sentence might hold these. */
const PLAIN_CHOICES = ["auto", "none", "other"];

function namesAnotherChoice(sentence: string, step: Step, { parameters }: ModuleInfo): boolean {
  const words = sentence.toLowerCase().split(/[^a-z0-9]+/);
  return parameters.some(({ name, choices = {}, default: usual }) => {
    const present = String(step.parameters[name] ?? usual);
    const named = Object.keys(choices).filter(
      (choice) => !PLAIN_CHOICES.includes(choice) && words.includes(choice.toLowerCase()),
    );
    // A sentence on the linear stack speaks of another step's file.
    return present !== "auto" && named.length > 0 && !named.includes(present) && !words.includes("stack");
  });
}

function count(value: number, noun: string): string {
  return `${value.toLocaleString("en")} ${noun}${value === 1 ? "" : "s"}`;
}

/** The planner counted the frames that were there. Once the step has run, it is those that were used that count. */
function accountOf(step: Step, modules: ModuleInfo[]): string | undefined {
  const { frames_used: used, frames_aligned: aligned } = step.metrics ?? {};
  const lost = step.frames_rejected?.length ? `, and left out ${step.frames_rejected.length.toLocaleString("en")}` : "";
  if (stacksLights(step, modules) && typeof used === "number") return `Combined ${count(used, "light")}${lost}.`;
  if (roleOf(step, modules) !== "align" || typeof aligned !== "number") return undefined;
  return `The sky drifts between exposures, so this matched the stars of ${count(aligned, "light")} to one reference${lost}.`;
}

export function reasonOf(step: Step, modules: ModuleInfo[]): string | undefined {
  const module = modules.find(({ name }) => name === step.module);
  if (!module || step.reason === undefined) return step.reason ?? module?.summary;
  const account = step.status === "completed" && /\d/.test(step.reason) ? accountOf(step, modules) : undefined;
  const sentences = step.reason.split(/(?<=[.!?]) /);
  return (
    account ?? (sentences.filter((sentence) => !namesAnotherChoice(sentence, step, module)).join(" ") || module.summary)
  );
}
