import type { ToolOutput } from "../lib/agent/tool";
import { countOf } from "../lib/agent/wording";
import { NoxaraError } from "../lib/errors";
import { describeModule } from "../lib/modules/module";
import { MODULES } from "../lib/modules/registry";
import { unknownModule } from "../lib/workflow/validate";

export default function describeModuleTool(args: { module?: string }): ToolOutput {
  if (!args.module) {
    const modules = MODULES.map(({ name, summary }) => ({ name, summary }));
    return { summary: `Listed ${countOf(modules.length, "module")}`, data: { modules } };
  }
  const wanted = args.module.trim().toLowerCase();
  const module =
    MODULES.find(({ name }) => name === wanted) ??
    MODULES.find(({ title, synonyms }) => [title.toLowerCase(), ...synonyms].includes(wanted));
  if (!module) throw new NoxaraError("not_found", unknownModule(args.module, MODULES));
  const parameters = describeModule(module).parameters.map(
    ({ name, help, default: preset, auto, min, max, unit, choices }) => {
      return { name, help, default: preset, auto, min, max, unit, choices: choices && Object.keys(choices) };
    },
  );
  const { name, summary, subjects, needs } = module;
  const inputs = module.inputs.map((port) => port.name);
  return { summary: `Looked up ${module.title}`, data: { name, summary, subjects, needs, inputs, parameters } };
}
