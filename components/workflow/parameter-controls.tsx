import type { ReactNode } from "react";
import { formatValue } from "../../lib/client/format";
import { formatParameter } from "../../lib/client/step-parameters";
import { useDrag } from "../../lib/client/use-drag";
import type { ParameterInfo } from "../../lib/modules/info";
import type { Step } from "../../lib/workflow/schema";
import { CommitInput } from "../ui/input";
import { Select } from "../ui/select";
import { Slider } from "../ui/slider";
import { Switch } from "../ui/switch";
import { CurveEditor } from "./curve/curve-editor";
import { useCurveHistogram } from "./curve/use-curve-histogram";

type ControlProps = {
  field: { id: string; disabled: boolean; "aria-describedby": string };
  step: Step;
  parameter: ParameterInfo;
  value: unknown;
  /** What "auto" came to. */
  chosen: unknown;
  /** Null restores the default. The server checks the value, and its message shows under the field. */
  onChange: (value: unknown) => Promise<void>;
  /** While a slider moves, and with undefined once its value is saved. */
  onDrag: (value: unknown) => void;
};

/** An empty field stands for the default, so where that is "auto" it says what was chosen. */
function autoPlaceholder(parameter: ParameterInfo, chosen: unknown): string | undefined {
  if (parameter.default !== "auto") return undefined;
  if (chosen === undefined) return "Auto";
  const perChannel = Array.isArray(chosen) ? [...new Set(chosen.map(formatValue))] : chosen;
  return `Auto: ${formatValue(perChannel)}`;
}

function parseNumber(typed: string): number | string | null {
  const text = typed.trim().toLowerCase();
  if (text === "") return null;
  const value = Number(text.replace(",", "."));
  return Number.isFinite(value) ? value : text;
}

/** A power of ten that gives the slider between 50 and 500 positions. */
function sliderStep({ min = 0, max = 1, integer }: ParameterInfo): number {
  return integer ? 1 : Number(`1e${Math.floor(Math.log10((max - min) / 50))}`);
}

function NumberControl({ field, parameter, value, chosen, onChange, onDrag }: ControlProps): ReactNode {
  const { min, max, unit, label } = parameter;
  const { dragged, drag, release, end } = useDrag<number>({ disabled: field.disabled, onChange, onDrag });
  const position = [dragged, value, chosen].flat().find((candidate) => typeof candidate === "number");
  return (
    <>
      <div className="flex items-center gap-1.5">
        {unit && <span className="order-last text-xs text-faint">{unit}</span>}
        <CommitInput
          {...field}
          inputMode="decimal"
          value={String(dragged ?? (value === "auto" ? "" : value))}
          placeholder={autoPlaceholder(parameter, chosen)}
          onCommit={(text) => onChange(parseNumber(text))}
          className={`text-right tabular-nums placeholder:text-muted ${parameter.auto ? "w-28" : "w-16"}`}
        />
      </div>
      {min !== undefined && max !== undefined && (
        <div className="col-span-2 flex items-center gap-2 text-2xs text-faint tabular-nums">
          {formatValue(min)}
          <Slider
            label={`${label} slider`}
            value={position ?? min}
            min={min}
            max={max}
            step={sliderStep(parameter)}
            disabled={field.disabled}
            onChange={drag}
            onCommit={release}
            onEnd={end}
          />
          {formatValue(max)}
        </div>
      )}
    </>
  );
}

function ChoiceControl({ field, parameter, value, chosen, onChange }: ControlProps): ReactNode {
  const options = Object.keys(parameter.choices ?? {}).map((choice) => ({
    value: choice,
    label:
      choice === "auto" && chosen !== undefined
        ? `Auto: ${formatParameter(parameter, chosen)}`
        : formatParameter(parameter, choice),
  }));
  return <Select {...field} value={String(value)} options={options} onValueChange={onChange} className="w-38" />;
}

function BooleanControl({ field, value, onChange }: ControlProps): ReactNode {
  return <Switch {...field} checked={value === true} onCheckedChange={onChange} />;
}

function TextControl({ field, parameter, value, chosen, onChange }: ControlProps): ReactNode {
  return (
    <CommitInput
      {...field}
      value={value === "auto" ? "" : String(value)}
      placeholder={autoPlaceholder(parameter, chosen)}
      onCommit={(text) => onChange(text.trim() || null)}
      className="w-38 placeholder:text-muted"
    />
  );
}

function CurveControl(props: ControlProps): ReactNode {
  const { field, step, parameter, value, onChange, onDrag } = props;
  const motion = useDrag<string>({ disabled: field.disabled, onChange: (text) => onChange(text || null), onDrag });
  const histogram = useCurveHistogram(step, parameter.name);
  return (
    <>
      <TextControl {...props} value={motion.dragged ?? value} />
      <CurveEditor saved={String(value)} histogram={histogram} disabled={field.disabled} motion={motion} />
    </>
  );
}

function FramesControl({ field, value, onChange }: ControlProps): ReactNode {
  return (
    <CommitInput
      {...field}
      value={Array.isArray(value) ? value.join(", ") : String(value)}
      placeholder="None"
      onCommit={(text) => onChange(text.split(",").flatMap((name) => name.trim() || []))}
      className="w-38"
    />
  );
}

/** Each control fills the cell beside its label, and may add a full-width row under it. */
export const CONTROLS: Record<NonNullable<ParameterInfo["kind" | "editor"]>, (props: ControlProps) => ReactNode> = {
  number: NumberControl,
  choice: ChoiceControl,
  boolean: BooleanControl,
  text: TextControl,
  frames: FramesControl,
  curve: CurveControl,
  shapes: TextControl,
};
