import { readdirSync } from "node:fs";
import { z } from "zod";
import { NoxaraError } from "../errors";
import { packagePath } from "../paths";
import { readYamlFile } from "../yaml-file";

const templateSchema = z.strictObject({
  title: z.string(),
  summary: z.string(),
  /** The lights for which the planner picks it. Without this, it is used only when asked for by name. */
  suits: z.enum(["colour", "mono", "lrgb", "narrowband", "dual-band", "smart-telescope"]).optional(),
  steps: z
    .array(
      z.strictObject({
        module: z.string(),
        parameters: z.record(z.string(), z.unknown()).optional(),
        /** Takes the place of the reason that the planner draws from the frames. */
        reason: z.string().optional(),
        /** The step is left out of a branch with fewer lights. */
        min_lights: z.number().int().default(1),
      }),
    )
    .min(1),
});
export type Template = z.infer<typeof templateSchema> & { name: string };

export function templateNames(): string[] {
  const files = readdirSync(packagePath("templates")).filter((file) => /^[^.].*\.yml$/.test(file));
  return files.map((file) => file.replace(/\.yml$/, "")).sort();
}

export function loadTemplate(name: string): Template {
  const names = templateNames();
  if (!names.includes(name)) {
    throw new NoxaraError("invalid", `template: expected one of ${names.join(", ")}, but got ${JSON.stringify(name)}.`);
  }
  return { ...readYamlFile(packagePath("templates", `${name}.yml`), templateSchema), name };
}
