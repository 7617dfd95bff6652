// Holds a model's answer against the headers.
import { basename } from "node:path";
import { foldName } from "../../frames/header-fields";
import { loadTemplate } from "../../workflow/templates";
import type { FieldProblem } from "../tool";
import type { HeaderFacts } from "./from-headers";
import type { Answer } from "./schema";

/** Room for a total or a focal length that was rounded. */
const ROUNDING = 1;

type Value = string | number | null;

function isSame(a: Value, b: Value): boolean {
  if (typeof a === "string" && typeof b === "string") return foldName(a) === foldName(b);
  return typeof a === "number" && typeof b === "number" ? Math.abs(a - b) < ROUNDING : a === b;
}

function problem(field: string, expected: string, got: unknown): FieldProblem[] {
  return [{ field, expected, got: JSON.stringify(got) }];
}

/** Null is right only where no light gives a value. */
function checkAmong(field: string, value: Value, given: Value[]): FieldProblem[] {
  const known = [...new Set(given.filter((each) => each !== null))];
  if (known.length === 0) return value === null ? [] : problem(field, "null, since no header gives it", value);
  if (known.some((each) => isSame(each, value))) return [];
  return problem(field, known.map((each) => JSON.stringify(each)).join(" or "), value);
}

export function unsupportedValues(answer: Answer, { analysis, lights }: HeaderFacts): FieldProblem[] {
  const objects = lights.map(({ object }) => object);
  const stems = [analysis.name, basename(analysis.folder), ...objects].map((stem) => foldName(stem ?? ""));
  const isNamedAfterFiles =
    answer.name === analysis.name || stems.some((stem) => stem && foldName(answer.name).includes(stem));
  const filtersOf = ({ equipment }: Answer): string => [...new Set(equipment.filters.map(foldName))].sort().join();
  const { suits } = loadTemplate(analysis.template);
  const suitable = analysis.templates
    .map(({ name }) => name)
    .filter((name) => (loadTemplate(name).suits ?? suits) === suits);
  const totals: Record<string, number> = analysis.file_summary;
  const [firstInUtc] = lights.flatMap(({ date }) => date?.slice(0, 10) ?? []).sort();
  const isDated = answer.date === analysis.date || answer.date === firstInUtc;
  return [
    ...(isNamedAfterFiles ? [] : problem("name", `a name that contains ${JSON.stringify(analysis.name)}`, answer.name)),
    ...checkAmong("object_name", answer.object_name, objects),
    ...(isDated ? [] : problem("date", JSON.stringify(analysis.date), answer.date)),
    ...(["camera", "telescope", "focal_length_mm"] as const).flatMap((field) =>
      checkAmong(
        `equipment.${field}`,
        answer.equipment[field],
        lights.map((light) => light[field]),
      ),
    ),
    ...(filtersOf(answer) === filtersOf(analysis)
      ? []
      : problem("equipment.filters", JSON.stringify(analysis.equipment.filters), answer.equipment.filters)),
    ...Object.entries(answer.file_summary).flatMap(([field, value]) =>
      checkAmong(`file_summary.${field}`, value, [totals[field]]),
    ),
    ...(suitable.includes(answer.template) ? [] : problem("template", suitable.join(" or "), answer.template)),
  ];
}
