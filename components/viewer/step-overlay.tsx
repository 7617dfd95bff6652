import { type ReactNode, useCallback } from "react";
import { fetchOverlay } from "../../lib/client/api";
import { useSession } from "../../lib/client/session";
import { useLatest } from "../../lib/client/use-latest";
import type { ModuleInfo } from "../../lib/modules/info";
import { mapBetween, placementsOf } from "../../lib/workflow/placements";
import type { Step } from "../../lib/workflow/schema";
import type { Shown } from "./image-viewer";
import { OverlayMarks } from "./overlay-marks";

/** The file of the marks that a finished step has made, if it makes any. */
export function overlayPathOf(step: Step, modules: ModuleInfo[]): string | undefined {
  const ports = modules.find(({ name }) => name === step.module)?.outputs ?? [];
  const index = ports.findIndex(({ holds }) => holds === "overlay");
  return step.status === "completed" ? step.outputs[index]?.path : undefined;
}

/** A step's marks on any picture, wherever the steps between have moved its pixels. */
export function StepOverlay({ step, steps, shown }: { step: Step; steps: Step[]; shown: Shown }): ReactNode {
  const { project, modules } = useSession();
  const [path, key] = [overlayPathOf(step, modules), step.key];
  const { value } = useLatest(
    useCallback(
      async (signal: AbortSignal) => (path ? fetchOverlay(project.id, path, key, signal) : undefined),
      [project.id, path, key],
    ),
  );
  const toPicture = mapBetween(placementsOf(step), shown.placements, steps);
  return (
    value &&
    toPicture && <OverlayMarks {...shown} marks={value.marks} toPicture={toPicture} label={`Marks of ${step.name}`} />
  );
}
