import type { ReactNode } from "react";
import { useRunning, useSession, useWorkflow } from "../../lib/client/session";
import { useAction } from "../../lib/client/use-action";
import type { Port } from "../../lib/modules/info";
import type { Step } from "../../lib/workflow/schema";
import { Notice } from "../ui/notice";
import { Select } from "../ui/select";

const UNCONNECTED = "(none)";

/** Lets an input that takes an earlier step's result choose among those of its kind. */
export function InputChoice({ step, port }: { step: Step; port: Port }): ReactNode {
  const { modules } = useSession();
  const workflow = useWorkflow((state) => state.workflow);
  const edit = useWorkflow((state) => state.edit);
  const running = useRunning();
  const { error, run } = useAction();
  if (!workflow) return null;
  const ports = modules.find(({ name }) => name === step.module)?.inputs ?? [];
  const named = step.inputs.filter(({ name }) => name === port.name);
  // A hand-written input may have any name, and is then the first port's.
  const unnamed =
    port === ports[0] ? step.inputs.filter((input) => !ports.some(({ name }) => name === input.name)).slice(0, 1) : [];
  const paths = (named.length > 0 ? named : unnamed).map(({ path }) => path);
  // A list always has a free row at its end.
  const rows = port.many || paths.length === 0 ? [...paths, UNCONNECTED] : paths;
  const offered = workflow.steps.slice(0, workflow.steps.indexOf(step)).flatMap((earlier) => {
    const made = modules.find(({ name }) => name === earlier.module)?.outputs ?? [];
    return earlier.outputs
      .filter((_, index) => (made[index] ?? made[0])?.holds === port.holds)
      .map(({ name, path }) => ({
        value: path,
        label: earlier.outputs.length > 1 ? `${earlier.name}: ${name}` : earlier.name,
      }));
  });
  function optionsFor(path: string): { value: string; label: string }[] {
    const isOwn = path !== UNCONNECTED && !offered.some(({ value }) => value === path);
    const canBeEmpty = port.optional || path === UNCONNECTED || paths.length > 1;
    return [
      ...offered,
      ...(isOwn ? [{ value: path, label: path }] : []),
      ...(canBeEmpty ? [{ value: UNCONNECTED, label: "Nothing" }] : []),
    ];
  }

  function connect(row: number, path: string): void {
    const sources = rows.with(row, path).filter((each) => each !== UNCONNECTED);
    void run(() => edit({ type: "modify", step_id: step.id, inputs: { [port.name]: sources } }));
  }

  return (
    <li className="space-y-1 py-0.5 text-xs">
      {rows.map((path, row) => {
        const name = port.many ? `${port.name} ${row + 1}` : port.name;
        return (
          <div key={name} className="flex items-center justify-between gap-2">
            {name}
            <Select
              aria-label={`Input ${name}`}
              value={path}
              options={optionsFor(path)}
              disabled={running}
              onValueChange={(chosen) => connect(row, chosen)}
              className="w-48"
            />
          </div>
        );
      })}
      <Notice severity="error">{error}</Notice>
    </li>
  );
}
