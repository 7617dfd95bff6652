// A mask as a tint on the picture that it is made from, and the tools that draw its shapes.
import { Plus } from "lucide-react";
import { type ReactNode, useRef, useState } from "react";
import { orElse } from "../../../lib/client/or-else";
import { useRunning, useSession, useWorkflow } from "../../../lib/client/session";
import { shapeAlong, TOOLS } from "../../../lib/client/shape-drawing";
import { useAction } from "../../../lib/client/use-action";
import { useDrag } from "../../../lib/client/use-drag";
import { fileOf, finishingChain, livePreviewOf, makerOf, type PixelFile } from "../../../lib/client/viewer-source";
import { toStageOf } from "../../../lib/client/viewport";
import { type Affine, chain, invert } from "../../../lib/formats/geometry/affine";
import { formatShapes, mapShape, parseShapes, type Shape } from "../../../lib/imaging/masks/shapes";
import type { Step } from "../../../lib/workflow/schema";
import { Button } from "../../ui/button";
import { Notice } from "../../ui/notice";
import { ToggleRow } from "../../ui/toggle-row";
import { Caption } from "../caption";
import { ImageViewer, type Shown } from "../image-viewer";
import { MaskTint } from "./mask-tint";
import { ShapeOverlay } from "./shape-overlay";

const PAN = "Pan";

function fieldToStage({ size, place, toField }: Shown): Affine {
  return chain(invert(toField), toStageOf(size, place));
}

export function MaskView({ step }: { step: Step }): ReactNode {
  const { modules } = useSession();
  const steps = useWorkflow((state) => state.workflow?.steps) ?? [];
  const draft = useWorkflow((state) => state.draft);
  const setDraft = useWorkflow((state) => state.setDraft);
  const edit = useWorkflow((state) => state.edit);
  const disabled = useRunning();
  const { error, run } = useAction();
  const lastShown = useRef<Shown>(undefined);

  const previewOf = (last: Step): PixelFile | undefined =>
    livePreviewOf(finishingChain(last, steps, modules), draft, { steps, modules });
  const maker = makerOf(step, steps);
  const file = previewOf(step) ?? fileOf({ kind: "step", step_id: step.id }, steps, modules);

  const saved = String(step.parameters.shapes ?? "");
  const [chosen, choose] = useState<string>();
  const toolName = chosen ?? (step.parameters.select === "shape" ? TOOLS[0] : PAN);
  const tool = TOOLS.find((name) => name === toolName);
  const motion = useDrag<string>({
    disabled,
    onChange: (text) => run(() => edit({ type: "modify", step_id: step.id, parameters: { shapes: text || null } })),
    // On its way, a drag may pass through a shape that covers nothing.
    onDrag: (text) => {
      if (text === undefined) setDraft(null);
      else if (orElse(() => parseShapes(text), undefined)) setDraft({ step_id: step.id, parameters: { shapes: text } });
    },
  });
  const [drawn, setDrawn] = useState<Shape[]>([]);
  const shapes = motion.dragged === undefined ? orElse(() => parseShapes(saved), []) : drawn;
  function show(next: Shape[]): void {
    setDrawn(next);
    motion.drag(formatShapes(next));
  }
  function addInMiddle(): void {
    if (!lastShown.current) return;
    const { width, height } = lastShown.current.stage;
    const reach = Math.min(width, height, lastShown.current.place.height) / 5;
    const corners = [-reach, reach].map((offset) => ({ x: width / 2 + offset, y: height / 2 + offset }));
    const shape = shapeAlong(tool ?? TOOLS[0], corners) ?? shapeAlong(TOOLS[0], corners);
    if (shape) show([...shapes, mapShape(shape, invert(fieldToStage(lastShown.current)))]);
    motion.save();
  }

  function overlay(shown: Shown): ReactNode {
    lastShown.current = shown;
    return (
      <>
        {file && !step.disabled && <MaskTint file={file} shown={shown} />}
        <ShapeOverlay
          {...{ shapes, tool, disabled }}
          toStage={fieldToStage(shown)}
          onShow={show}
          onSave={motion.save}
        />
      </>
    );
  }
  const hint = tool
    ? "Drag to add a shape. Shift-drag pans. The step acts on what is tinted."
    : "The step acts on what is tinted. Draw a shape to confine that.";
  return (
    <>
      <ImageViewer
        source={{ kind: "step", step_id: (maker ?? step).id }}
        preview={maker ? previewOf(maker) : { path: step.inputs[0]?.path ?? "", v: "" }}
        overlay={(_, shown) => overlay(shown)}
      />
      <Notice severity="error">{error}</Notice>
      <Caption>
        <div className="flex flex-1 flex-wrap items-center gap-x-3 gap-y-1">
          <ToggleRow label="Drawing tool" names={[PAN, ...TOOLS]} chosen={toolName} onChoose={choose} />
          <Button
            size="icon"
            icon={Plus}
            aria-label="Add a shape in the middle"
            title="Add a shape in the middle"
            disabled={disabled}
            onClick={addInMiddle}
          />
          <span className="w-full">
            {step.disabled ? "This mask is turned off, so its step acts everywhere." : hint}
          </span>
        </div>
      </Caption>
    </>
  );
}
