import type { Task } from "../compute/task";
import type { RowOrder } from "../formats/image";
import { wholeOf } from "../imaging/rect";
import { fitSkyDifference, type SkyGrid } from "../imaging/sky-grid";
import { createMatcher, type StarField } from "../imaging/star-matching";
import { median, rounded } from "../imaging/statistics";
import { affineOver, applyTransform, IDENTITY, type Transform, withRowsReversed } from "../imaging/transform";
import type { TransformModel } from "../imaging/transform-fit";
import type { Alignment } from "./frame-set";
import { wellMeasured } from "./measure";

export type AlignSubject = StarField & { rowOrder: RowOrder; skies: SkyGrid[] };
export type AlignInput = { reference: AlignSubject; frames: AlignSubject[]; model: TransformModel | "auto" };
export type Placement = { transform: Transform; alignment: Alignment };

/** Stacks are stored top row first, so stars are matched that way up. */
export function upright(subject: AlignSubject): StarField {
  if (subject.rowOrder === "TOP-DOWN") return subject;
  return { ...subject, stars: subject.stars.map((star) => ({ ...star, y: subject.height - 1 - star.y })) };
}

/** Turns a mapping between upright frames into one that ends in the frame's stored rows. */
export function intoStoredRows(transform: Transform, rowOrder: RowOrder, height: number): Transform {
  return rowOrder === "TOP-DOWN" ? transform : withRowsReversed(transform, height);
}

function alignAll({ reference, frames, model }: AlignInput): (Placement | null)[] {
  const match = createMatcher(upright(reference), model);
  const referenceTransform = intoStoredRows(IDENTITY, reference.rowOrder, reference.height);
  return frames.map((frame) => {
    const fit = match(upright(frame));
    if (!fit) return null;
    const { xx, xy, yx, yy } = affineOver(fit.transform, wholeOf(reference));
    const areaScale = Math.abs(xx * yy - xy * yx);
    const trusted = wellMeasured(fit.pairs, (pair) => Math.min(pair.reference.significance, pair.frame.significance));
    const brightness = rounded(median(trusted.map((pair) => pair.frame.flux / pair.reference.flux)) / areaScale, 5);
    const transform = intoStoredRows(fit.transform, frame.rowOrder, frame.height);
    const differences = frame.skies.map((grid, channel) =>
      fitSkyDifference({ grid, transform }, 1 / brightness, {
        grid: reference.skies[channel],
        transform: referenceTransform,
      }),
    );
    const centre = applyTransform(fit.transform, { x: (reference.width - 1) / 2, y: (reference.height - 1) / 2 });
    const alignment = {
      model: fit.model,
      matched_stars: fit.pairs.length,
      error_px: Number(fit.errorPx.toFixed(3)),
      rotation_deg: Number(((Math.atan2(yx, xx) * 180) / Math.PI).toFixed(3)),
      shift_px: Number(Math.hypot(centre.x - (frame.width - 1) / 2, centre.y - (frame.height - 1) / 2).toFixed(2)),
      pixel_scale: rounded(Math.sqrt(areaScale), 6),
      brightness,
      sky_difference: differences.every((surface) => surface !== null) ? differences : null,
    };
    return { transform, alignment };
  });
}

export const alignTask: Task<AlignInput, (Placement | null)[]> = { name: "align", run: alignAll };
