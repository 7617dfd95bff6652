import { Download, File, Folder } from "lucide-react";
import type { ReactNode } from "react";
import { stepFileUrl } from "../../lib/client/api";
import { fileName } from "../../lib/client/format";
import { useSession } from "../../lib/client/session";
import type { Connection, Step } from "../../lib/workflow/schema";
import { Button } from "../ui/button";
import { InputChoice } from "./input-choice";

function listNames(connections: Connection[]): string {
  return connections.map(({ path }) => fileName(path)).join(", ");
}

/** What a step reads and writes, in one line. */
export function StepFlow({ step }: { step: Step }): ReactNode {
  return (
    <p className="flex gap-1 text-2xs text-faint">
      <span className="truncate">{listNames(step.inputs)}</span>
      <span className="max-w-2/3 shrink-0 truncate">→ {listNames(step.outputs)}</span>
    </p>
  );
}

/** `madeBy` is the finished step that wrote the files, which can then be downloaded. */
function Connections({ title, items, madeBy }: { title: string; items: Connection[]; madeBy?: Step }): ReactNode {
  const { project } = useSession();
  return (
    <div>
      <h4 className="eyebrow">{title}</h4>
      <ul>
        {items.map(({ name, path, type }) => {
          const Icon = type === "folder" ? Folder : File;
          return (
            <li key={`${name} ${path}`} className="flex min-h-7 items-center gap-2 text-xs">
              <Icon aria-hidden className="size-3.5 shrink-0 text-faint" />
              {name}
              <code className="ml-auto text-right text-2xs text-muted wrap-anywhere">{path}</code>
              {madeBy && type === "file" && (
                <Button asChild variant="ghost" size="icon" icon={Download}>
                  <a download href={stepFileUrl(project.id, madeBy, path, { download: true })}>
                    <span className="sr-only">Download {fileName(path)}</span>
                  </a>
                </Button>
              )}
            </li>
          );
        })}
      </ul>
    </div>
  );
}

export function StepFiles({ step }: { step: Step }): ReactNode {
  const ports = useSession().modules.find(({ name }) => name === step.module)?.inputs ?? [];
  const choosable = ports.filter(({ holds }) => holds !== "raw");
  return (
    <div className="space-y-3">
      {choosable.length === 0 ? (
        <Connections title="Inputs" items={step.inputs} />
      ) : (
        <div>
          <h4 className="eyebrow">Inputs</h4>
          <ul>
            {choosable.map((port) => (
              <InputChoice key={port.name} step={step} port={port} />
            ))}
          </ul>
        </div>
      )}
      <Connections title="Outputs" items={step.outputs} madeBy={step.status === "completed" ? step : undefined} />
    </div>
  );
}
