// Connects a step's inputs to other results.
import { NoxaraError } from "../errors";
import type { Port } from "../modules/info";
import type { Module } from "../modules/module";
import { bindPorts } from "./graph";
import type { Connection, Step } from "./schema";

/**
 * By port, what it should read, or null for nothing. A source is a step's id or module, which may be followed by a dot
 * and the name of an output, or else a path in the project.
 */
export type Wiring = Record<string, string | string[] | null>;

function pathOf(earlier: Step[], port: Port, source: string): string {
  if (source.includes("/")) return source;
  const [reference, name] = source.split(".");
  const step = earlier.find(({ id }) => id === reference) ?? earlier.findLast(({ module }) => module === reference);
  const output = step?.outputs.find((each) => name === undefined || each.name === name);
  if (output) return output.path;
  const known = earlier.flatMap(({ id, outputs }) =>
    outputs.map((each) => (outputs.length > 1 ? `${id}.${each.name}` : id)),
  );
  const expected = `a path or an earlier step (${known.join(", ") || "there is none"})`;
  throw new NoxaraError("invalid", `inputs.${port.name}: expected ${expected}, but got ${JSON.stringify(source)}.`);
}

/** The step's inputs afterwards. Those that `wiring` does not name stay. */
export function rewire(steps: Step[], step: Step, module: Module, wiring: Wiring): Connection[] {
  const earlier = steps.slice(0, steps.indexOf(step));
  const unknown = Object.keys(wiring).find((name) => !module.inputs.some((port) => port.name === name));
  if (unknown !== undefined) {
    const names = module.inputs.map(({ name }) => name).join(", ");
    throw new NoxaraError("invalid", `inputs: expected one of ${names}, but got ${JSON.stringify(unknown)}.`);
  }
  const bindings = bindPorts(module.inputs, step.inputs);
  return module.inputs.flatMap((port): Connection[] => {
    const { name, type } = port;
    if (!Object.hasOwn(wiring, name)) {
      // A connection that was paired by its place takes its port's name, since the places may now change.
      return bindings.flatMap((binding) =>
        binding.port === port && binding.connection ? { ...binding.connection, name } : [],
      );
    }
    const sources = [wiring[name] ?? []].flat();
    if (sources.length > 1 && !port.many) {
      throw new NoxaraError("invalid", `inputs.${name}: expected one source, but got ${sources.length}.`);
    }
    return sources.map((source) => ({ name, path: pathOf(earlier, port, source), type }));
  });
}
