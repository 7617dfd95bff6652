import { z } from "zod";
import { applyCurve, toneCurve } from "../imaging/grading/tone-ranges";
import { defineFilter } from "./filters/define";
import { numberParameter } from "./parameters";

function range(label: string, help: string): ReturnType<typeof numberParameter> {
  const name = label.toLowerCase();
  return numberParameter({
    label,
    help,
    raises: [`brighter ${name}`, `lighter ${name}`, `brighten ${name}`, `lift ${name}`],
    lowers: [`darker ${name}`, `darken ${name}`, `deepen ${name}`],
    min: -1,
    max: 1,
    default: 0,
  });
}

export const tonalBalance = defineFilter({
  name: "tonal_balance",
  title: "Tonal balance",
  summary: "Brightens or darkens the shadows, the midtones and the highlights, each by itself.",
  version: 1,
  synonyms: ["tonal ranges"],
  position: 71,
  needs: { data: "stretched" },
  outputs: [{ name: "toned", path: "processed/toned.fits" }],
  parameters: z.strictObject({
    shadows: range("Shadows", "Brightens the sky and the faintest nebula; below 0 it darkens them."),
    midtones: range("Midtones", "Brightens the body of the subject; below 0 it darkens it."),
    highlights: range("Highlights", "Brightens cores and stars; below 0 it holds them back."),
  }),
  plan: (_image, amounts) => (Object.values(amounts).some(Boolean) ? toneCurve(amounts) : null),
  render: (tile, curve) => applyCurve(tile, curve),
});
