import { CircleAlert, CircleCheck, Stethoscope } from "lucide-react";
import { type ReactNode, useCallback, useState } from "react";
import { fetchDiagnosis } from "../../lib/client/frames-api";
import { useSession, useWorkflow } from "../../lib/client/session";
import { useLatest } from "../../lib/client/use-latest";
import type { Diagnosis, Kind } from "../../lib/diagnosis/schema";
import { roleOf } from "../../lib/modules/info";
import { Button } from "../ui/button";
import { EmptyState } from "../ui/empty-state";
import { Notice } from "../ui/notice";
import { Loading } from "../ui/spinner";
import { CheckList } from "./check-list";
import { FindingCard } from "./finding-card";
import { OutlookCard } from "./outlook-card";
import { StackEvidence } from "./stack-evidence";

function Report({ findings, checks, outlook, stacks, note }: Diagnosis): ReactNode {
  const [markedKind, setMarkedKind] = useState<Kind>();
  const marked = findings.find(({ kind }) => kind === markedKind);
  const lights = new Set(stacks.flatMap((stack) => stack.lights.map(({ path }) => path))).size;
  return (
    <div className="mx-auto grid w-full max-w-7xl grid-cols-1 items-start gap-4 p-3 @4xl:grid-cols-2 @4xl:grid-rows-[auto_1fr]">
      <div className="space-y-3">
        <Notice severity="warning">{note}</Notice>
        <h2 className="eyebrow">{findings.length > 1 ? "Findings, the most costly first" : "Findings"}</h2>
        {findings.length === 0 && (
          <p className="flex items-center gap-2 rounded-lg border bg-card p-3">
            <CircleCheck aria-hidden className="size-4 shrink-0 text-good" />
            No fault was found.
          </p>
        )}
        {findings.map((finding) => (
          <FindingCard
            key={finding.kind}
            finding={finding}
            isMarked={finding === marked}
            onMark={
              finding.frames.length < lights
                ? () => setMarkedKind(finding === marked ? undefined : finding.kind)
                : undefined
            }
          />
        ))}
        {outlook && <OutlookCard outlook={outlook} stacks={stacks} />}
      </div>
      <div className="@4xl:row-span-2">
        <StackEvidence stacks={stacks} marked={marked} />
      </div>
      <div className="space-y-3">
        <CheckList checks={checks} />
      </div>
    </div>
  );
}

/** What went wrong in the night. It is asked again whenever a step that measures the lights ends, and around a run. */
export function DiagnosisPane(): ReactNode {
  const {
    project: { id },
    modules,
  } = useSession();
  const version = useWorkflow(({ workflow }) => {
    const steps = workflow?.steps.filter((step) => ["align", "stack"].includes(roleOf(step, modules)));
    return `${workflow?.status} ${steps?.map(({ status, key }) => status === "completed" && key)}`;
  });
  const [attempt, setAttempt] = useState(0);
  // biome-ignore lint/correctness/useExhaustiveDependencies: a new version or attempt asks again.
  const load = useCallback((signal: AbortSignal) => fetchDiagnosis(id, signal), [id, version, attempt]);
  const { value, error, loading } = useLatest(load);
  const isMeasured = value && value.stacks.length > 0;
  return (
    <section
      aria-label="Diagnosis"
      aria-busy={loading}
      className="@container flex size-full min-h-0 min-w-0 flex-1 flex-col overflow-y-auto"
    >
      {error && (
        <EmptyState icon={CircleAlert} title="The night could not be diagnosed" message={error}>
          <Button onClick={() => setAttempt(attempt + 1)}>Try again</Button>
        </EmptyState>
      )}
      {!isMeasured && loading && <Loading>Looking through the frames…</Loading>}
      {value && !isMeasured && !loading && (
        <EmptyState icon={Stethoscope} title="No diagnosis" message={value.note ?? ""} />
      )}
      {isMeasured && <Report {...value} />}
    </section>
  );
}
