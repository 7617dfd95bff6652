import { readdirSync, statSync } from "node:fs";
import { z } from "zod";
import { messageOf, NoxaraError } from "../errors";
import { findModule, MODULES } from "../modules/registry";
import { diskPath, packagePath } from "../paths";
import { storageFolder } from "../settings";
import { readYamlFile } from "../yaml-file";
import { maskFaults } from "./masks/template";
import { parameterFaults, unknownModule } from "./validate";

const templateSchema = z.strictObject({
  title: z.string().min(1),
  summary: z.string().default(""),
  /** The lights for which the planner picks it. Without this, it is used only when asked for by name. */
  suits: z
    .enum([
      "colour",
      "mono",
      "lrgb",
      "narrowband",
      "dual-band",
      "smart-telescope",
      "planetary-colour",
      "planetary-mono",
    ])
    .optional(),
  /** A workflow from this template that has none of these modules is older, and is offered the present finishing. */
  upgrade: z.strictObject({ unless: z.array(z.string()), reason: z.string() }).optional(),
  steps: z
    .array(
      z.strictObject({
        module: z.string(),
        parameters: z.record(z.string(), z.unknown()).optional(),
        /** By a filter's name: the parameters that its branch has in place of `parameters`. */
        filters: z.record(z.string(), z.record(z.string(), z.unknown())).optional(),
        /** The parameters of a mask for the step. */
        mask: z.record(z.string(), z.unknown()).optional(),
        /** Takes the place of the reason that the planner draws from the frames. */
        reason: z.string().optional(),
        /** The step is left out of a branch with fewer lights. */
        min_lights: z.number().int().default(1),
      }),
    )
    .min(1),
});
export type Template = z.infer<typeof templateSchema> & { name: string };

export type TemplateListing = {
  templates: (Template & { built_in: boolean })[];
  /** The user's files that cannot be used. */
  broken: { name: string; message: string }[];
};

export function userTemplatePath(name: string): string {
  return diskPath(storageFolder(), "templates", `${name}.yml`);
}

function namesIn(folder: string): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  const files = readdirSync(folder).filter((file) => /^[^.].*\.yml$/.test(file));
  return files.map((file) => file.replace(/\.yml$/, "")).sort();
}

export function builtInTemplateNames(): string[] {
  return namesIn(packagePath("templates"));
}

function userTemplateNames(): string[] {
  return namesIn(diskPath(storageFolder(), "templates"));
}

const parsedBuiltIns = new Map<string, Template>();

/** One plan looks at every template several times, so each is parsed once for each time that it changes. */
function readBuiltIn(name: string): Template {
  const path = packagePath("templates", `${name}.yml`);
  const version = `${name} ${statSync(path).mtimeMs}`;
  const template = parsedBuiltIns.get(version) ?? { ...readYamlFile(path, templateSchema), name };
  parsedBuiltIns.set(version, template);
  return structuredClone(template);
}

function readUsers(name: string): Template {
  const path = userTemplatePath(name);
  if (builtInTemplateNames().includes(name)) {
    throw new NoxaraError("bad_file", `${path} has the name of a built-in template. Rename the file.`);
  }
  const template = readYamlFile(path, templateSchema);
  const faults = template.steps.flatMap(({ module: moduleName, parameters = {}, filters = {}, mask }, index) => {
    const module = findModule(moduleName);
    if (!module) return `steps[${index}].${unknownModule(moduleName, MODULES)}`;
    const sets = [
      ["", parameters] as const,
      ...Object.entries(filters).map(([name, own]) => [`filters.${name}.`, own] as const),
    ];
    const own = sets.flatMap(([place, given]) => parameterFaults(module, given).map((fault) => place + fault));
    return [...own, ...(mask ? maskFaults(module, mask) : [])].map((fault) => `steps[${index}].${fault}`);
  });
  if (faults.length > 0) throw new NoxaraError("bad_file", `${path} is not valid: ${faults.join(" ")}`);
  return { ...template, name };
}

/** The built-in ones come first, so the planner never prefers a user's. */
export function listTemplates(): TemplateListing {
  const templates = builtInTemplateNames().map((name) => ({ ...readBuiltIn(name), built_in: true }));
  const broken: TemplateListing["broken"] = [];
  for (const name of userTemplateNames()) {
    try {
      templates.push({ ...readUsers(name), built_in: false });
    } catch (error) {
      broken.push({ name, message: messageOf(error) });
    }
  }
  return { templates, broken };
}

/** Those that can be used. */
export function templateNames(): string[] {
  return listTemplates().templates.map(({ name }) => name);
}

export function loadTemplate(name: string): Template {
  if (builtInTemplateNames().includes(name)) return readBuiltIn(name);
  if (userTemplateNames().includes(name)) return readUsers(name);
  const expected = `one of ${templateNames().join(", ")}`;
  throw new NoxaraError("invalid", `template: expected ${expected}, but got ${JSON.stringify(name)}.`);
}
