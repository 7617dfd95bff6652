import { mkdirSync } from "node:fs";
import { posix } from "node:path";
import { NoxaraError } from "../../errors";
import type { Connected } from "../../modules/filters/contract";
import { isFilter } from "../../modules/filters/define";
import { type Planned, planFilter, type Seen } from "../../modules/filters/plan";
import type { StepContext } from "../../modules/module";
import { findModule } from "../../modules/registry";
import { diskPath } from "../../paths";
import type { Connection } from "../schema";
import type { Staging } from "../staging";
import { type Destination, unlessAborted } from "./execute";
import { hostOf } from "./host";

export type Inputs = Pick<StepContext<unknown>, "inputs" | "lists">;
export type Files = Inputs & Pick<StepContext<unknown>, "outputs" | "previous" | "detailsFolder" | "keptIn">;

/** Within a scratch folder, which is also the step's details folder. */
export const SCRATCH_OUTPUTS = "outputs";

function toFiles(files: Files): Destination<void> {
  return (module, running) => {
    // A module that the caller made up exists on this thread alone.
    const host = findModule(module.name) === module ? hostOf(running.executor) : undefined;
    if (host) return host.perform(module.name, { ...files, keptIn: running.keptIn }, running);
    return unlessAborted(module.run({ ...running, ...files }), running.signal);
  };
}

/** Under temporary names beside the project's results. The caller publishes them. */
export function toProject(inputs: Inputs, { outputs, previous, detailsFolder }: Staging): Destination<void> {
  return toFiles({ ...inputs, outputs, previous, detailsFolder });
}

/** Where an output lies in a scratch folder. Outputs of one name in several folders stay apart. */
export function scratchName({ name, path }: Pick<Connection, "name" | "path">): string {
  return `${SCRATCH_OUTPUTS}/${name.replace(/\W/g, "_")}${posix.extname(path)}`;
}

/** Gives each output's absolute path, by its name. */
export function toScratch(inputs: Inputs, wanted: Connection[], folder: string): Destination<Record<string, string>> {
  return async (module, running) => {
    const outputs = Object.fromEntries(wanted.map((output) => [output.name, diskPath(folder, scratchName(output))]));
    mkdirSync(diskPath(folder, SCRATCH_OUTPUTS), { recursive: true });
    for (const { name, type } of wanted) if (type === "folder") mkdirSync(outputs[name]);
    await toFiles({ ...inputs, outputs, detailsFolder: folder })(module, running);
    return outputs;
  };
}

/** Makes the step's decisions and no pixels. Any region of the result can then be rendered from what it gives. */
export function toMemory(inputs: Connected<Seen>[]): Destination<Planned> {
  return async (module, running) => {
    if (isFilter(module)) return planFilter(module.filter, running.parameters, inputs, running);
    throw new NoxaraError("invalid", `"${module.name}" has no live preview. Run the step instead.`);
  };
}
