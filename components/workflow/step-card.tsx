import clsx from "clsx";
import { ChevronRight } from "lucide-react";
import { Collapsible } from "radix-ui";
import { type ReactNode, useEffect, useId, useRef, useState } from "react";
import { stepFileUrl } from "../../lib/client/api";
import { formatCount, formatDuration } from "../../lib/client/format";
import { useSession, useWorkflow } from "../../lib/client/session";
import { notableSettings } from "../../lib/client/step-parameters";
import type { ParameterInfo } from "../../lib/modules/info";
import type { Step } from "../../lib/workflow/schema";
import { reasonOf } from "../../lib/workflow/truth/reasons";
import { Badge } from "../ui/badge";
import { Menu } from "../ui/menu";
import { Notice } from "../ui/notice";
import { Picture } from "../ui/picture";
import { ProblemList } from "./problem-list";
import { StepStatusBadge } from "./status-badge";
import { StepDetails } from "./step-details";
import { StepFlow } from "./step-files";
import { StepProgress } from "./step-progress";
import { useStepActions } from "./use-step-actions";

function Highlights({ step, parameters }: { step: Step; parameters: ParameterInfo[] }): ReactNode {
  const beforeEdit = useWorkflow((state) => state.beforeEdit?.steps.find(({ id }) => id === step.id));
  const warnings = step.warnings?.length ?? 0;
  const rejected = step.frames_rejected?.length ?? 0;
  return (
    <div className="flex flex-wrap gap-1 empty:hidden">
      {notableSettings(step, parameters, beforeEdit).map(({ name, label, text, was, auto }) => (
        <Badge key={name} tone={was === undefined ? "neutral" : "accent"}>
          <span className="font-normal">{label} </span>
          {was !== undefined && <span className="font-normal">{was} → </span>}
          <span className="truncate text-ink">{text}</span>
          {auto && <span className="font-normal text-faint"> auto</span>}
        </Badge>
      ))}
      {rejected > 0 && <Badge tone="warning">{formatCount(rejected, "frame")} left out</Badge>}
      {warnings > 0 && <Badge tone="warning">{formatCount(warnings, "warning")}</Badge>}
    </div>
  );
}

function Thumbnail({ step, small }: { step: Step; small: boolean }): ReactNode {
  const { project } = useSession();
  const view = useWorkflow((state) => state.view);
  const viewed = useWorkflow((state) => state.viewedStepId === step.id);
  if (!step.preview) return null;
  return (
    <button
      type="button"
      aria-label={`Show the picture after ${step.name}`}
      aria-pressed={viewed}
      onClick={() => view(viewed ? undefined : step.id)}
      className={clsx(
        "relative shrink-0 overflow-hidden rounded border bg-stage hover:border-faint aria-pressed:border-accent",
        small ? "h-7 w-10" : "h-12 w-16",
      )}
    >
      <Picture src={stepFileUrl(project.id, step, step.preview)} alt="" className="size-full object-cover" />
    </button>
  );
}

/** A `compact` card keeps its reason and files until it is opened. */
export function StepCard({ step, number, compact }: { step: Step; number: number; compact: boolean }): ReactNode {
  const titleId = useId();
  const [open, setOpen] = useState(false);
  const module = useSession().modules.find(({ name }) => name === step.module);
  const parameters = module?.parameters ?? [];
  const running = step.status === "running";
  const failed = step.status === "failed";
  const actions = useStepActions(step);
  const brief = compact && !open;
  const card = useRef<HTMLElement>(null);
  useEffect(() => {
    if (failed || (running && compact)) card.current?.scrollIntoView({ block: "nearest" });
  }, [failed, running, compact]);
  const state = running ? <StepProgress step={step} /> : <Highlights step={step} parameters={parameters} />;

  return (
    <Collapsible.Root open={open} onOpenChange={setOpen} asChild>
      <article
        ref={card}
        aria-labelledby={titleId}
        className={clsx(
          "@container rounded-lg border bg-card transition-colors",
          running ? "border-accent/60" : failed ? "border-danger/50" : "hover:border-line-strong",
        )}
      >
        <div className="relative space-y-1 px-3 py-2">
          <div className="flex items-center gap-2">
            <h3 className="min-w-0 flex-1 font-medium">
              <Collapsible.Trigger
                onKeyDown={actions.onKeyDown}
                className="flex max-w-full items-center gap-1.5 rounded text-left after:absolute after:inset-0"
              >
                <span className="text-xs text-faint tabular-nums">{number}</span>
                <span
                  id={titleId}
                  className={clsx("min-w-0 wrap-break-word", step.disabled && "text-faint line-through")}
                >
                  {step.name}
                </span>
                <ChevronRight aria-hidden className={clsx("size-3.5 shrink-0 text-faint", open && "rotate-90")} />
              </Collapsible.Trigger>
            </h3>
            {!running && !failed && step.execution_time_ms !== undefined && (
              <span className={clsx("text-2xs text-faint tabular-nums", !open && "@max-2xs:hidden")}>
                {formatDuration(step.execution_time_ms / 1000)}
              </span>
            )}
            <StepStatusBadge step={step} />
            <Menu label={`Actions for ${step.name}`} items={actions.items} />
          </div>
          <div className="flex gap-2.5">
            <div className="min-w-0 flex-1 space-y-0.5">
              <p hidden={brief} className={clsx("text-xs text-muted wrap-anywhere", !open && !brief && "line-clamp-2")}>
                {reasonOf(step, module ? [module] : [])}
              </p>
              {brief ? state : <StepFlow step={step} />}
            </div>
            <Thumbnail step={step} small={brief} />
          </div>
          {!brief && state}
        </div>
        <div className="space-y-1.5 px-3 pb-2.5 empty:hidden">
          <Notice severity="error">{step.error}</Notice>
          <Notice severity="error">{actions.error}</Notice>
          <ProblemList stepId={step.id} />
        </div>
        <Collapsible.Content className="border-t">
          <StepDetails step={step} parameters={parameters} />
        </Collapsible.Content>
      </article>
    </Collapsible.Root>
  );
}
