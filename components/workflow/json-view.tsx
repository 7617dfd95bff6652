import clsx from "clsx";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { useRunning, useWorkflow } from "../../lib/client/session";
import { placeServerFault, readWorkflowText, type TextFault, workflowToText } from "../../lib/client/workflow-text";
import { messageOf } from "../../lib/errors";
import { Button } from "../ui/button";
import { Notice } from "../ui/notice";
import { Loading } from "../ui/spinner";

/** `revision` is that of the workflow which the typing began from. */
type Draft = { text: string; revision: number; refusal?: TextFault };

export function JsonView(): ReactNode {
  const workflow = useWorkflow((state) => state.workflow);
  const replace = useWorkflow((state) => state.replace);
  const running = useRunning();
  const [draft, setDraft] = useState<Draft>();
  const faultyLine = useRef<HTMLDivElement>(null);
  const refusal = draft?.refusal;
  useEffect(() => {
    if (refusal) faultyLine.current?.scrollIntoView({ block: "center" });
  }, [refusal]);
  if (!workflow) return <Loading>Loading the workflow…</Loading>;

  const text = draft?.text ?? workflowToText(workflow);
  const read = readWorkflowText(text);
  const fault = "fault" in read ? read.fault : refusal;
  const lines = text.split("\n");

  async function apply(): Promise<void> {
    if (!draft || "fault" in read) return;
    try {
      await replace({ ...read.workflow, revision: draft.revision });
      setDraft(undefined);
    } catch (error) {
      setDraft({ ...draft, refusal: placeServerFault(text, read.workflow, messageOf(error)) });
    }
  }

  return (
    <section aria-label="Workflow as JSON" className="flex min-h-0 flex-1 flex-col">
      <div className="min-h-0 flex-1 overflow-auto bg-page font-mono text-xs leading-5">
        <div
          className="relative my-2 min-w-full"
          style={{ width: `${Math.max(...lines.map(({ length }) => length)) + 10}ch` }}
        >
          <div aria-hidden>
            {Array.from(lines.keys(), (index) => index + 1).map((line) => (
              <div
                key={line}
                ref={line === fault?.line ? faultyLine : undefined}
                className={clsx(line === fault?.line ? "bg-danger/20 text-danger" : "text-faint")}
              >
                <span className="inline-block w-10 text-right">{line}</span>
              </div>
            ))}
          </div>
          <textarea
            aria-label="JSON"
            aria-invalid={Boolean(fault)}
            spellCheck={false}
            wrap="off"
            value={text}
            onChange={({ target }) => setDraft({ text: target.value, revision: draft?.revision ?? workflow.revision })}
            className="absolute inset-0 size-full resize-none overflow-hidden pl-14 outline-none"
          />
        </div>
      </div>
      <div className="space-y-2 border-t bg-panel p-3">
        <Notice severity="error">{fault && `${fault.line ? `Line ${fault.line}: ` : ""}${fault.message}`}</Notice>
        <div className="flex items-center gap-2">
          <p className="mr-auto text-xs text-faint">
            {draft && draft.revision !== workflow.revision
              ? "The workflow has changed since you began typing."
              : "Results of runs are left out here, and are kept."}
          </p>
          <Button size="small" disabled={!draft} onClick={() => setDraft(undefined)}>
            Discard
          </Button>
          <Button size="small" variant="primary" disabled={!draft || running || "fault" in read} onClick={apply}>
            Apply
          </Button>
        </div>
      </div>
    </section>
  );
}
