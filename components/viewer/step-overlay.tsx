import { type ReactNode, useCallback } from "react";
import { fetchOverlay } from "../../lib/client/api";
import { useSession } from "../../lib/client/session";
import { useLatest } from "../../lib/client/use-latest";
import type { ModuleInfo } from "../../lib/modules/info";
import { mapBetween, placementsOf } from "../../lib/workflow/placements";
import type { Step } from "../../lib/workflow/schema";
import type { Shown } from "./image-viewer";
import { OverlayMarks } from "./overlay-marks";
import { SkyLabels, SkyPick } from "./sky-chart";

/** The file of the marks that a finished step has made, if it makes any. */
export function overlayPathOf(step: Step, modules: ModuleInfo[]): string | undefined {
  const ports = modules.find(({ name }) => name === step.module)?.outputs ?? [];
  const index = ports.findIndex(({ holds }) => holds === "overlay");
  return step.status === "completed" && step.metrics?.solved !== false ? step.outputs[index]?.path : undefined;
}

type Props = { step: Step; steps: Step[]; shown: Shown; isDrawn: boolean };

/** A step's marks on any picture, wherever the steps between have moved its pixels. A chart answers clicks even if it is not drawn. */
export function StepOverlay({ step, steps, shown, isDrawn }: Props): ReactNode {
  const { project, modules } = useSession();
  const [path, key] = [overlayPathOf(step, modules), step.key];
  const { value } = useLatest(
    useCallback(
      async (signal: AbortSignal) => (path ? fetchOverlay(project.id, path, key, signal) : undefined),
      [project.id, path, key],
    ),
  );
  const toPicture = mapBetween(placementsOf(step), shown.placements, steps);
  if (!value || !toPicture) return null;
  const { chart, marks } = value;
  if (!chart)
    return isDrawn && <OverlayMarks {...shown} marks={marks} toPicture={toPicture} label={`Marks of ${step.name}`} />;
  return (
    <>
      {isDrawn && <SkyLabels chart={chart} shown={shown} toPicture={toPicture} />}
      <SkyPick chart={chart} shown={shown} toPicture={toPicture} />
    </>
  );
}
