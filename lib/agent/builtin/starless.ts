// Requests to work without the stars, and to take the newer finishing. Their words name no one module or setting.
import type { Situation } from "../context";
import { type Action, Doubt } from "./intent";

const LEAD = "(?:please |(?:can|could) you |let'?s |i want to )?";
const WITHOUT = "(?:without (?:the )?stars|with no stars|starless)";
const form = (pattern: string): RegExp => new RegExp(`^${LEAD}(?:${pattern})(?: please)?$`, "i");

const WORK = form(`(?:work|process|edit)(?: it)? ${WITHOUT}(?:,?(?: and)?(?: then)? put (?:them|the stars) back)?`);
const REMOVE = form(`(?:remove|hide|take out)(?: all)?(?: the)? stars|make it starless`);
const RETURN = form("(?:put|bring|add) the stars back(?: in)?");
const EXPORT = form(
  `(?:export|save)(?: it| a copy| a version| a| one)? ${WITHOUT}(?: version| copy| picture| image)?(?: too)?`,
);
const RENEW = form("(?:use|take|apply|switch to) the new(?:er)? (?:plan|finishing)");

export function readStarlessRequest(text: string, { workflow, modules }: Situation): Action[] | undefined {
  if (RENEW.test(text) && workflow.template) return [{ kind: "refinish", template: workflow.template }];
  const module = modules.find(({ inputs }) => inputs.some(({ partner }) => partner));
  if (!module) return undefined;
  const steps = workflow.steps.filter((step) => step.module === module.name);
  const [parameter] = module.parameters;
  const atStrength = (value: number | null): Action[] => {
    const settings = [{ module, parameter, value }];
    return steps.length > 0
      ? steps.map((step) => ({ kind: "set", step, settings }))
      : [{ kind: "add", module, settings }];
  };
  if (WORK.test(text)) {
    if (steps.length > 0) throw new Doubt(`The steps before ${module.title} work without the stars already.`);
    return [{ kind: "add", module, settings: [] }];
  }
  if (REMOVE.test(text)) return atStrength(0);
  if (RETURN.test(text) && steps.length > 0) return atStrength(null);
  const exporter = modules.find(({ role }) => role === "export");
  if (!EXPORT.test(text) || !exporter) return undefined;
  if (steps.length === 0) throw new Doubt("The stars must be set aside first.", ["Work without the stars"]);
  return steps.map(({ inputs: [input] }) => {
    const after = workflow.steps.find(({ outputs }) => outputs.some(({ path }) => path === input.path));
    return { kind: "add", module: exporter, settings: [], after };
  });
}
