// Finds the edits that grant a wish in this workflow, from where its steps stand and what they last chose.

import { NoxaraError } from "../../errors";
import { hasEffect, type ModuleInfo, type ParameterInfo, subjectOf, suits } from "../../modules/info";
import { addStep, modifyStep } from "../../workflow/edits";
import type { Step, Workflow } from "../../workflow/schema";
import { type Degree, nudgedValue, presentNumber, withinRange } from "../builtin/amounts";
import { mainAmount } from "../builtin/derived-words";
import type { Action, Setting } from "../builtin/intent";
import { tidy } from "../builtin/requests";
import type { Situation } from "../context";
import { loadWishes } from "./entries";

/** How much was asked for: in words, or as a share of the present value. */
export type Amount = Degree | number;

const EDIT = /^(?<adds>\+)?(?<module>\w+)(?:\.(?<parameter>\w+))?(?: (?<change>.+))?$/;
/** As a share of a setting's range. A smaller move would not show. */
const LEAST_MOVE = 0.002;
export const STRIDES: Record<Degree, number> = { slightly: 0.5, plain: 1, greatly: 1.8 };

type Edit = { adds: boolean; module?: ModuleInfo; parameter?: ParameterInfo; change: string };

export function parseCure(cure: string, modules: ModuleInfo[]): Edit[] {
  return cure
    .replace(/^any /, "")
    .split(", ")
    .map((text) => {
      const found = EDIT.exec(text)?.groups;
      if (!found) throw new NoxaraError("bad_file", `wishes.yml: “${text}” is not an edit.`);
      const module = modules.find(({ name }) => name === found.module);
      const named = module?.parameters.find(({ name }) => name === found.parameter);
      const parameter = named ?? (module && found.parameter === "amount" ? mainAmount(module) : undefined);
      return {
        adds: Boolean(found.adds),
        module: found.parameter && !parameter ? undefined : module,
        parameter,
        change: found.change ?? "",
      };
    });
}

function parseValue(text: string): Setting["value"] {
  return /^(true|false)$/.test(text) ? text === "true" : Number.isNaN(Number(text)) ? text : Number(text);
}

/** What the step has or last chose, or else what `auto` tends to choose. */
export function startingNumber(module: ModuleInfo, parameter: ParameterInfo, step?: Step): number | undefined {
  return presentNumber(parameter, step) ?? loadWishes().usual[`${module.name}.${parameter.name}`];
}

/** Undefined where it would change nothing. With no step, it is the value for a new one. */
function valueAfter(
  module: ModuleInfo,
  parameter: ParameterInfo,
  change: string,
  amount: Amount,
  step?: Step,
): Setting["value"] | undefined {
  const given = step?.parameters[parameter.name] ?? parameter.default;
  const [, only, text] = /^(?:=|(\w+) >) (.+)$/.exec(change) ?? [];
  if (text !== undefined) return (only ?? given) === given && parseValue(text) !== given ? parseValue(text) : undefined;
  if (change === "reset") return given === parameter.default ? undefined : null;
  if (change === "hold") return given === "auto" ? presentNumber(parameter, step) : undefined;
  const present = startingNumber(module, parameter, step);
  if (present === undefined) return undefined;
  const sign = /^(up|\+)/.test(change) ? 1 : -1;
  const stride = Number(change);
  const value =
    typeof amount === "number"
      ? withinRange(parameter, present + sign * amount * (Math.abs(present) || 1))
      : stride
        ? withinRange(parameter, present + stride * STRIDES[amount])
        : nudgedValue(parameter, present, sign, amount);
  const { min = 0, max = 1 } = parameter;
  return sign * (value - present) > LEAST_MOVE * (max - min) ? value : undefined;
}

/** `isAdded` says that an earlier edit of the cure has added this module's step. */
function actionsFor(edit: Edit, { workflow, modules }: Situation, amount: Amount, isAdded: boolean): Action[] {
  const { adds, module, parameter, change } = edit;
  if (!module) return [];
  const own = workflow.steps.filter((step) => step.module === module.name);
  const active = own.filter(({ disabled }) => !disabled);
  function settingsFor(step?: Step): Setting[] {
    if (!module || !parameter) return [];
    const choices = step ?? { parameters: {} };
    const value = hasEffect(choices, parameter, module.parameters)
      ? valueAfter(module, parameter, change, amount, step)
      : undefined;
    return value === undefined ? [] : [{ module, parameter, value }];
  }
  if (change === "off") return active.map((step) => ({ kind: "disable", step }));
  if (active.length > 0) {
    // Where several steps of a module follow each other, one is enough.
    const last = active.filter((step, index) => !active.slice(index + 1).some(({ name }) => name === step.name));
    return last.flatMap((step): Action[] =>
      settingsFor(step).length > 0 ? [{ kind: "set", step, settings: settingsFor(step) }] : [],
    );
  }
  if (adds && own.length > 0) return own.map((step) => ({ kind: "enable", step }));
  const fits = suits(module, subjectOf(workflow.steps, modules));
  return (adds && fits) || isAdded ? [{ kind: "add", module, settings: settingsFor() }] : [];
}

/** Whether a step has the value, or last chose it. */
function holds({ module, parameter, change }: Edit, { workflow }: Situation): boolean {
  return workflow.steps.some(({ module: own, parameters, decisions = [] }) => {
    const given = parameters[parameter?.name ?? ""] ?? "auto";
    const value = given === "auto" ? decisions.find((made) => made.parameter === parameter?.name)?.value : given;
    return own === module?.name && change === `is ${value}`;
  });
}

/** The first cure whose first edit changes something, or any of whose edits does, if it begins with "any". */
export function findCure(cures: string[], situation: Situation, amount: Amount = "plain"): Action[] {
  for (const cure of cures) {
    const actions: Action[] = [];
    for (const edit of parseCure(cure, situation.modules)) {
      if (edit.change.startsWith("is ")) {
        if (holds(edit, situation)) continue;
        break;
      }
      const isAdded = actions.some((action) => action.kind === "add" && action.module === edit.module);
      actions.push(...actionsFor(edit, situation, amount, isAdded));
      if (actions.length === 0 && !cure.startsWith("any ")) break;
    }
    if (actions.length > 0) return actions;
  }
  return [];
}

/** The workflow with a cure's edits. */
export function applyCure(workflow: Workflow, actions: Action[], reason: string): Workflow {
  return tidy(actions).reduce((edited, action) => {
    const settings = "settings" in action ? action.settings : [];
    const parameters = Object.fromEntries(settings.map(({ parameter, value }) => [parameter.name, value]));
    if (action.kind === "add") return addStep(edited, { module: action.module.name, parameters, reason });
    return "step" in action
      ? modifyStep(edited, action.step.id, { parameters, disabled: action.kind === "disable" })
      : edited;
  }, workflow);
}
