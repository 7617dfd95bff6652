import { isNoxaraError } from "../errors";
import type { ParameterInfo } from "../modules/info";
import { startEngine } from "./engine";
import { EXIT, print, printJson, tell, UsageError } from "./output";

function pairsOf(flag: string, texts: string[]): [name: string, value: string][] {
  return texts.map((text) => {
    const at = text.indexOf("=");
    if (at < 1) throw new UsageError(`${flag}: expected NAME=VALUE, but got ${JSON.stringify(text)}.`);
    return [text.slice(0, at), text.slice(at + 1)];
  });
}

/** What is not of its parameter's kind stays text, for the module to refuse in its own words. */
function typed(text: string, kind?: ParameterInfo["kind"]): unknown {
  if (kind === "number" && text.trim() !== "" && Number.isFinite(Number(text))) return Number(text);
  return kind === "boolean" && /^(true|false)$/.test(text) ? text === "true" : text;
}

export async function apply(
  module: string,
  input: string,
  output: string,
  options: { json?: boolean; set: string[]; input: string[] },
): Promise<number> {
  // The threads start up while the rest loads.
  const { executor, controller } = startEngine();
  const [{ applyStep, checkApplication, imageModule }, { describeModule }] = await Promise.all([
    import("../workflow/lone/apply-step"),
    import("../modules/module"),
  ]);
  async function check(): ReturnType<typeof checkApplication> {
    const declared = describeModule(imageModule(module)).parameters;
    const kindOf = (name: string): ParameterInfo["kind"] | undefined =>
      declared.find((each) => each.name === name)?.kind;
    const parameters = Object.fromEntries(
      pairsOf("--set", options.set).map(([name, text]) => [name, typed(text, kindOf(name))]),
    );
    const files = pairsOf("--input", options.input);
    const inputs = Object.fromEntries(
      files.map(([port]) => [port, files.flatMap(([name, path]) => (name === port ? path : []))]),
    );
    return checkApplication({ module, input, output, parameters, inputs });
  }
  const checked = await check().catch((error: unknown) => {
    throw isNoxaraError(error) ? new UsageError(error.message) : error;
  });
  const applied = await applyStep(checked, { executor, signal: controller.signal });
  for (const { parameter, value, reason } of options.json ? [] : applied.decisions)
    tell(`${parameter} = ${value}. ${reason}`);
  for (const warning of applied.warnings) tell(`warning: ${warning}`);
  if (options.json) printJson(applied);
  else for (const path of Object.values(applied.outputs ?? { output: applied.output })) print(path);
  return EXIT.success;
}
