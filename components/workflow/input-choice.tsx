import type { ReactNode } from "react";
import { useRunning, useSession, useWorkflow } from "../../lib/client/session";
import { useAction } from "../../lib/client/use-action";
import type { Port } from "../../lib/modules/info";
import type { Connection, Step } from "../../lib/workflow/schema";
import { Notice } from "../ui/notice";
import { Select } from "../ui/select";

const UNCONNECTED = "(none)";

/** Lets an input that takes an earlier step's result choose among those of its kind. */
export function InputChoice({ step, port }: { step: Step; port: Port }): ReactNode {
  const { modules } = useSession();
  const workflow = useWorkflow((state) => state.workflow);
  const replace = useWorkflow((state) => state.replace);
  const running = useRunning();
  const { error, run } = useAction();
  if (!workflow) return null;
  const isOnlyPort = modules.find(({ name }) => name === step.module)?.inputs.length === 1;
  const present = isOnlyPort ? step.inputs[0] : step.inputs.find(({ name }) => name === port.name);
  const offered = workflow.steps.slice(0, workflow.steps.indexOf(step)).flatMap((earlier) => {
    const ports = modules.find(({ name }) => name === earlier.module)?.outputs ?? [];
    return earlier.outputs
      .filter((_, index) => (ports[index] ?? ports[0])?.holds === port.holds)
      .map(({ name, path }) => ({
        value: path,
        label: earlier.outputs.length > 1 ? `${earlier.name}: ${name}` : earlier.name,
      }));
  });
  const own =
    present && !offered.some(({ value }) => value === present.path)
      ? [{ value: present.path, label: present.path }]
      : [];
  const none = port.optional || !present ? [{ value: UNCONNECTED, label: "Nothing" }] : [];

  function connect(path: string): void {
    if (!workflow) return;
    const connection: Connection[] = path === UNCONNECTED ? [] : [{ name: port.name, path, type: port.type }];
    const inputs = present
      ? step.inputs.flatMap((input) => (input === present ? connection : input))
      : [...step.inputs, ...connection];
    void run(() =>
      replace({ ...workflow, steps: workflow.steps.map((other) => (other === step ? { ...step, inputs } : other)) }),
    );
  }

  return (
    <li className="space-y-1 py-0.5 text-xs">
      <div className="flex items-center justify-between gap-2">
        {port.name}
        <Select
          aria-label={`Input ${port.name}`}
          value={present?.path ?? UNCONNECTED}
          options={[...offered, ...own, ...none]}
          disabled={running}
          onValueChange={connect}
          className="w-48"
        />
      </div>
      <Notice severity="error">{error}</Notice>
    </li>
  );
}
