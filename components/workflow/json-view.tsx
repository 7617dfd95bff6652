import clsx from "clsx";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { z } from "zod";
import { mergeJson } from "../../lib/client/merge-json";
import { useRunning, useSession, useWorkflow } from "../../lib/client/session";
import { useStored } from "../../lib/client/use-stored";
import {
  placeServerFault,
  readWorkflowText,
  type TextFault,
  textWarnings,
  workflowToText,
} from "../../lib/client/workflow-text";
import { messageOf } from "../../lib/errors";
import { workflowSchema } from "../../lib/workflow/schema";
import { Button } from "../ui/button";
import { Notice } from "../ui/notice";
import { Loading } from "../ui/spinner";

const MOST_WARNINGS = 3;

/** `base` and `revision` are those of the workflow which the typing began from. */
const draftSchema = z.object({ text: z.string(), base: z.string(), revision: z.number() });

export function JsonView(): ReactNode {
  const { project, modules } = useSession();
  const workflow = useWorkflow((state) => state.workflow);
  const replace = useWorkflow((state) => state.replace);
  const running = useRunning();
  const [draft, storeDraft] = useStored(`noxara-json-${project.id}`, draftSchema);
  const [refusal, setRefusal] = useState<TextFault>();
  function setDraft(next?: z.infer<typeof draftSchema>): void {
    storeDraft(next);
    setRefusal(undefined);
  }
  const faultyLine = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (refusal) faultyLine.current?.scrollIntoView({ block: "center" });
  }, [refusal]);
  if (!workflow) return <Loading>Loading the workflow…</Loading>;

  const present = workflowToText(workflow);
  const text = draft?.text ?? present;
  const read = readWorkflowText(text);
  const fault = "fault" in read ? read.fault : refusal;
  const lines = text.split("\n");
  const warnings = "fault" in read ? [] : textWarnings(text, read.workflow, modules);
  const { revision } = workflow;

  async function apply(): Promise<void> {
    if (!draft || "fault" in read) return;
    try {
      // What was edited elsewhere meanwhile stays, unless the same field was typed over.
      const merged = mergeJson(JSON.parse(draft.base), JSON.parse(text), JSON.parse(present));
      await replace({ ...workflowSchema.parse(merged), revision });
      setDraft(undefined);
    } catch (error) {
      setRefusal(placeServerFault(text, read.workflow, messageOf(error)));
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
                className={clsx(
                  line === fault?.line
                    ? "bg-danger/20 text-danger"
                    : warnings.some((each) => each.line === line)
                      ? "bg-warning/15 text-warning"
                      : "text-faint",
                )}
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
            onChange={({ target }) => setDraft({ base: present, revision, ...draft, text: target.value })}
            className="absolute inset-0 size-full resize-none overflow-hidden pl-14 outline-none"
          />
        </div>
      </div>
      <div className="space-y-2 border-t bg-panel p-3">
        <Notice severity="error">{fault && `${fault.line ? `Line ${fault.line}: ` : ""}${fault.message}`}</Notice>
        <Notice severity="warning">
          {warnings
            .slice(0, MOST_WARNINGS)
            .map(({ line, message }) => `Line ${line}: ${message}`)
            .join(" ")}
        </Notice>
        <div className="flex items-center gap-2">
          <p className="mr-auto text-xs text-faint">
            {draft && draft.revision !== workflow.revision
              ? "The workflow has changed since you began typing. Apply lays your changes over that."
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
