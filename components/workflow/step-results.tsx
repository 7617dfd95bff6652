import type { ReactNode } from "react";
import { formatMeasurement } from "../../lib/client/format";
import { useChat } from "../../lib/client/session";
import { formatParameter } from "../../lib/client/step-parameters";
import type { Decision, Measurements } from "../../lib/decision";
import type { ParameterInfo } from "../../lib/modules/info";
import type { Step } from "../../lib/workflow/schema";
import { LeftOutList } from "../frames/left-out-list";
import { Disclosure } from "../ui/disclosure";
import { Notice } from "../ui/notice";
import { FitPlot } from "./fit-plot";

function MeasurementList({ measurements }: { measurements: Measurements }): ReactNode {
  return (
    <dl className="space-y-1 text-xs">
      {Object.entries(measurements).map(([name, value]) => {
        const { label, text } = formatMeasurement(name, value);
        return (
          <div key={name} className="flex justify-between gap-4">
            <dt className="text-muted">{label}</dt>
            <dd className="text-right tabular-nums wrap-anywhere">{text}</dd>
          </div>
        );
      })}
    </dl>
  );
}

function DecisionItem({
  step,
  decision,
  parameter,
}: {
  step: Step;
  decision: Decision;
  parameter?: ParameterInfo;
}): ReactNode {
  const send = useChat((state) => state.send);
  const answering = useChat((state) => state.answering);
  const { label, text } = parameter
    ? { label: parameter.label, text: formatParameter(parameter, decision.value) }
    : formatMeasurement(decision.parameter, decision.value);
  return (
    <div className="border-l border-line-strong pl-2.5 text-xs wrap-anywhere">
      <div className="flex items-start justify-between gap-2">
        <p className="font-medium">
          {label}: <span className="text-accent">{text}</span>
        </p>
        <button
          type="button"
          aria-label={`Why? ${label}`}
          disabled={answering}
          onClick={() => send(`Why did ${step.name} choose this ${label.toLowerCase()}?`)}
          className="shrink-0 rounded px-1 text-muted underline underline-offset-2 hover:text-accent disabled:opacity-45"
        >
          Why?
        </button>
      </div>
      <p className="mt-0.5 text-muted">{decision.reason}</p>
      {Object.keys(decision.evidence).length > 0 && (
        <Disclosure summary={<span className="text-2xs text-faint">Evidence</span>}>
          <MeasurementList measurements={decision.evidence} />
        </Disclosure>
      )}
    </div>
  );
}

function Group({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <div className="space-y-2">
      <h4 className="eyebrow">{title}</h4>
      {children}
    </div>
  );
}

export function StepResults({ step, parameters }: { step: Step; parameters: ParameterInfo[] }): ReactNode {
  const { decisions = [], metrics = {}, warnings = [], frames_rejected: rejected = [] } = step;
  const measured = Object.keys(metrics).length > 0;
  if (!measured && decisions.length + warnings.length + rejected.length === 0) {
    return <p className="text-xs text-faint">Decisions and measurements appear here once the step has run.</p>;
  }
  return (
    <div className="space-y-4">
      {step.outdated && <p className="text-xs text-warning">These are from before the latest edit.</p>}
      {warnings.length > 0 && (
        <Group title="Warnings">
          {[...new Set(warnings)].map((warning) => (
            <Notice key={warning} severity="warning">
              {warning}
            </Notice>
          ))}
        </Group>
      )}
      {"fit_error_percent" in metrics && (
        <Group title="Fit">
          <FitPlot step={step} />
        </Group>
      )}
      {decisions.length > 0 && (
        <Group title="Decisions">
          {decisions.map((decision, index) => (
            <DecisionItem
              // biome-ignore lint/suspicious/noArrayIndexKey: a parameter may be decided once for each set of frames.
              key={index}
              step={step}
              decision={decision}
              parameter={parameters.find(({ name }) => name === decision.parameter)}
            />
          ))}
        </Group>
      )}
      {measured && (
        <Group title="Measurements">
          <MeasurementList measurements={metrics} />
        </Group>
      )}
      {rejected.length > 0 && (
        <Group title="Frames left out">
          <LeftOutList files={rejected} />
        </Group>
      )}
    </div>
  );
}
