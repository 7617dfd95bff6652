import type { ReactNode } from "react";
import type { StarMap } from "../../lib/diagnosis/schema";

/** A cell stands out when its stars are this much wider than the sharpest cell's, or less round than this. */
const POOR = { width: 1.2, roundness: 0.8 };
const TALLEST_REM = 22;

/** Each part of the sensor with its typical star, all drawn to one scale. */
export function StarShapes({ map: { aspect, cells } }: { map: StarMap }): ReactNode {
  const known = cells.flat().filter((cell) => cell !== null);
  const widths = known.map(({ fwhm_px }) => fwhm_px);
  const [sharpest, softest] = [Math.min(...widths), Math.max(...widths)];
  const longest = Math.max(...known.map(({ fwhm_px, roundness }) => fwhm_px / Math.sqrt(roundness)));
  const places = cells.flatMap((row, y) => row.map((cell, x) => ({ cell, key: `${x} ${y}` })));
  return (
    <figure className="space-y-2">
      <div
        role="img"
        aria-label={`Star shapes across the field, from ${sharpest.toFixed(1)} to ${softest.toFixed(1)} px wide`}
        className="mx-auto grid auto-rows-fr gap-px overflow-hidden rounded-lg border bg-line"
        style={{
          aspectRatio: aspect,
          maxWidth: `${TALLEST_REM * aspect}rem`,
          gridTemplateColumns: `repeat(${cells[0].length}, minmax(0, 1fr))`,
        }}
      >
        {places.map(({ cell, key }) => (
          <div
            key={key}
            className="flex min-h-0 flex-col items-center justify-center bg-stage pt-1 text-2xs text-muted tabular-nums"
          >
            {cell && (
              <svg aria-hidden viewBox="-1 -1 2 2" className="h-0 max-h-10 min-h-3 w-full grow">
                <ellipse
                  rx={cell.fwhm_px / Math.sqrt(cell.roundness) / longest}
                  ry={(cell.fwhm_px * Math.sqrt(cell.roundness)) / longest}
                  transform={`rotate(${cell.angle_deg})`}
                  className={
                    cell.fwhm_px > POOR.width * sharpest || cell.roundness < POOR.roundness
                      ? "fill-warning"
                      : "fill-accent"
                  }
                />
              </svg>
            )}
            {cell ? cell.fwhm_px.toFixed(1) : "–"}
          </div>
        ))}
      </div>
      <figcaption className="text-xs text-faint">
        The typical star in each part of the frame, enlarged, with its FWHM in pixels. Tilt swells one side, and
        curvature all four corners.
      </figcaption>
    </figure>
  );
}
