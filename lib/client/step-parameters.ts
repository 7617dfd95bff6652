import { hasEffect, type ParameterInfo } from "../modules/info";
import type { Step } from "../workflow/schema";
import { formatCount, formatName, formatValue } from "./format";

export function parameterValue(step: Step, parameter: ParameterInfo): unknown {
  return step.parameters[parameter.name] ?? parameter.default;
}

export function formatParameter(parameter: ParameterInfo, value: unknown): string {
  if (value === "auto") return "Auto";
  if (value === "") return "None";
  if (parameter.editor === "shapes")
    return String(
      String(value)
        .split(";")
        .filter((part) => part.trim()).length,
    );
  if (parameter.kind === "choice") return formatName(String(value));
  if (parameter.kind === "frames" && Array.isArray(value)) return formatCount(value.length, "frame");
  return typeof value === "number" && parameter.unit ? `${formatValue(value)} ${parameter.unit}` : formatValue(value);
}

/** What "auto" came to in the step's last run, unless an edit has outdated that run. */
export function autoChoice(step: Step, parameter: ParameterInfo): unknown {
  if (step.outdated || parameterValue(step, parameter) !== "auto") return undefined;
  return step.decisions?.find((decision) => decision.parameter === parameter.name)?.value;
}

export type Setting = { name: string; label: string; text: string; was?: string; auto: boolean };

/** The parameters worth a glance: the first one, those off their default, and those that the last edit changed. */
export function notableSettings(step: Step, parameters: ParameterInfo[], beforeEdit?: Step): Setting[] {
  return parameters.flatMap((parameter, index) => {
    const value = parameterValue(step, parameter);
    const old = beforeEdit ? parameterValue(beforeEdit, parameter) : value;
    const differsFrom = (other: unknown): boolean => JSON.stringify(other) !== JSON.stringify(value);
    const leading = index === 0 && parameter.kind !== "frames";
    if (!hasEffect(step, parameter, parameters)) return [];
    if (!leading && !differsFrom(old) && !differsFrom(parameter.default)) return [];
    const chosen = autoChoice(step, parameter);
    return {
      name: parameter.name,
      label: parameter.label,
      text: formatParameter(parameter, chosen ?? value),
      was: differsFrom(old) ? formatParameter(parameter, old) : undefined,
      auto: chosen !== undefined,
    };
  });
}
