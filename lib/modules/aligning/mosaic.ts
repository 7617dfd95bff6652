// Decides whether the frames are aligned as one field, or as the panels of a mosaic.
import type { Executor } from "../../compute/task";
import { readHeader } from "../../formats/reader";
import type { AlignedSet } from "../../frames/align";
import { moverNamedIn } from "../../frames/comet/notice";
import type { Mosaic } from "../../frames/frame-set";
import { layerImage } from "../../frames/layer-image";
import type { MeasuredFrame } from "../../frames/measure";
import { adoptStrays, describeMosaic, findMosaic, LEAST_ASIDE_SHARE } from "../../frames/mosaic/find";
import type { Solution } from "../../frames/mosaic/sky-ties";
import { plainLayer } from "../../frames/stack-layers";
import { wholeOf } from "../../imaging/rect";
import { rounded } from "../../imaging/statistics";
import type { TransformModel } from "../../imaging/transform-fit";
import type { Recorder } from "../../recorder";
import { hintsOf } from "../../sky/solving/hints";
import { solveImage } from "../../sky/solving/solve";

type Step = Recorder & {
  executor: Executor;
  parameters: { mosaic: "auto" | "always" | "none"; model: TransformModel | "auto" };
};

async function solvePanel(open: MeasuredFrame, executor: Executor): Promise<Solution | undefined> {
  const { width, height, source } = open.frame;
  const header = await readHeader(source).catch(() => undefined);
  if (!header) return undefined;
  const image = await layerImage(plainLayer(open), wholeOf(open.frame), executor);
  const result = solveImage(image, { ...hintsOf(header.cards, header), wcs: undefined });
  return "wcs" in result ? { width, height, wcs: result.wcs } : undefined;
}

/** Undefined for one field. `reference` is a frame that the user has named. */
export async function alignAsMosaic(
  step: Step,
  frames: MeasuredFrame[],
  reference: MeasuredFrame | undefined,
): Promise<{ panels: AlignedSet[]; mosaic: Mosaic } | undefined> {
  const { mosaic: wish, model } = step.parameters;
  if (wish === "none" || frames.length < 2) return undefined;
  // A mount that follows a comet wanders over the stars too.
  if (wish === "auto" && (await moverNamedIn(frames[0].frame))) return undefined;
  const options = {
    model,
    reference,
    executor: step.executor,
    solve: (frame: MeasuredFrame) => solvePanel(frame, step.executor),
  };
  const found = await findMosaic(frames, options);
  if (!found) {
    if (wish === "always")
      step.warn("The frames do not show two pointings that hang together, so they make no mosaic.");
    return undefined;
  }
  const { panels, layout, asideShare } = found;
  const asidePercent = Math.round(100 * asideShare);
  if (wish === "auto" && asideShare < LEAST_ASIDE_SHARE) {
    const reason = `Only ${asidePercent}% of the frames point well away from the rest, so they are stacked as one field. Set Mosaic to always to keep the sky that they add.`;
    if (asideShare > 0)
      step.decide({ parameter: "mosaic", value: "none", reason, evidence: { aside_percent: asidePercent } });
    return undefined;
  }
  await adoptStrays(found, frames, options);
  const mosaic = describeMosaic(found);
  const errorPx = Number.isNaN(layout.errorPx) ? null : rounded(layout.errorPx, 2);
  const ways = [
    errorPx !== null &&
      `Stars that they share, in ${layout.overlaps} of the overlaps, typically lie ${errorPx} px apart.`,
    layout.placedByWcs > 0 && `Sky coordinates alone place ${layout.placedByWcs} of them.`,
  ];
  step.decide({
    parameter: "mosaic",
    value: "always",
    reason: [
      `The frames show ${panels.length} panels, which make a mosaic of ${mosaic.width}×${mosaic.height}.`,
      ...ways,
    ]
      .filter(Boolean)
      .join(" "),
    evidence: {
      panels: panels.length,
      frames_in_panels: panels.map(({ placements }) => placements.size),
      aside_percent: asidePercent,
      overlaps: layout.overlaps,
      placed_by_wcs: layout.placedByWcs,
      error_px: errorPx,
    },
  });
  step.measure({ panels: panels.length });
  return { panels, mosaic };
}
