import { Check, Minus, X } from "lucide-react";
import type { ReactNode } from "react";
import type { ToolPart } from "../../lib/agent/schema";
import { Disclosure } from "../ui/disclosure";
import { Picture } from "../ui/picture";
import { Progress } from "../ui/progress";
import { Spinner } from "../ui/spinner";
import { ResultCard } from "./result-card";

type Props = { call: ToolPart; live: boolean };

function Outcome({ call, live }: Props): ReactNode {
  if (call.status === "done") return <Check aria-label="Done" className="size-3.5 shrink-0 text-good" />;
  if (call.status === "failed") return <X aria-label="Failed" className="size-3.5 shrink-0 text-danger" />;
  return live ? <Spinner /> : <Minus aria-label="Interrupted" className="size-3.5 shrink-0" />;
}

function Payload({ title, value }: { title: string; value: unknown }): ReactNode {
  return (
    <div>
      <p className="text-2xs text-faint">{title}</p>
      <pre className="mt-0.5 max-h-56 overflow-y-auto rounded bg-page p-2 text-2xs whitespace-pre-wrap text-muted wrap-anywhere">
        {typeof value === "string" ? value : JSON.stringify(value, null, 2)}
      </pre>
    </div>
  );
}

export function ToolCall({ call, live }: Props): ReactNode {
  return (
    <div className="rounded-md border bg-card px-2 py-0.5">
      <Disclosure
        summary={
          <>
            <Outcome call={call} live={live} />
            <span className="flex-1 truncate py-1 wrap-anywhere group-aria-expanded:whitespace-normal">
              {call.summary || call.name}
            </span>
          </>
        }
      >
        <Payload title={call.name} value={call.arguments} />
        {call.result !== undefined && <Payload title="Result" value={call.result} />}
      </Disclosure>
      {live && call.progress && (
        <div className="space-y-1 pb-1.5 text-2xs text-faint">
          <Progress label={call.summary} fraction={call.progress.fraction} />
          <p className="truncate">{call.progress.message}</p>
        </div>
      )}
      {call.preview && <Picture src={call.preview} alt={call.summary} className="mt-0.5 mb-1.5 max-h-48 rounded" />}
      {call.card && <ResultCard card={call.card} title={call.summary} />}
    </div>
  );
}
