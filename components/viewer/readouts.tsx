import type { ReactNode } from "react";
import type { PixelValues } from "../../lib/workflow/pixels/schema";

const CHANNELS = [
  { name: "R", colour: "text-danger" },
  { name: "G", colour: "text-good" },
  { name: "B", colour: "text-accent" },
];
const MONO = [{ name: "Value", colour: "text-muted" }];
const HEIGHT = 28;

function channelsOf(planes: unknown[]): typeof CHANNELS {
  return planes.length === CHANNELS.length ? CHANNELS : MONO;
}

/** Heights go as the square root of the count, so that the sky does not hide the rest. */
export function Histogram({ planes, className }: { planes: number[][]; className: string }): ReactNode {
  const bins = planes[0].length;
  const peak = Math.sqrt(Math.max(1, ...planes.flat()));
  return (
    <svg
      role="img"
      aria-label="Histogram"
      viewBox={`0 0 ${bins - 1} ${HEIGHT}`}
      preserveAspectRatio="none"
      className={className}
    >
      {channelsOf(planes).map(({ name, colour }, plane) => {
        const points = planes[plane].map((count, bin) => `${bin},${HEIGHT - ((HEIGHT - 2) * Math.sqrt(count)) / peak}`);
        return (
          <polygon
            key={name}
            points={`0,${HEIGHT} ${points.join(" ")} ${bins - 1},${HEIGHT}`}
            className={`fill-current/15 stroke-current ${colour}`}
            vectorEffect="non-scaling-stroke"
          />
        );
      })}
    </svg>
  );
}

export function PixelReadout({ x, y, values }: PixelValues): ReactNode {
  return (
    <>
      x {x}, y {y}
      {channelsOf(values).map(({ name, colour }, plane) => (
        <span key={name} className="pl-2 text-ink">
          <span className={colour}> {name}</span> {values[plane]?.toPrecision(5) ?? "no data"}
        </span>
      ))}
    </>
  );
}
