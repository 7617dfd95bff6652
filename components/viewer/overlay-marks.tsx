import type { ReactNode } from "react";
import { type Affine, UNMOVED } from "../../lib/formats/geometry/affine";
import type { Rect, Size } from "../../lib/formats/image";
import type { Overlay } from "../../lib/modules/data/schema";

type Mark = Overlay["marks"][number];

/** The shapes differ, and not only their colours, so that they hold in night mode and without colour vision. */
const SHAPES: Record<Mark["shape"], { style: string; path(x: number, y: number, half: number): string }> = {
  circle: {
    style: "stroke-accent/80",
    path: (x, y, r) => `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`,
  },
  square: { style: "stroke-good/70", path: (x, y, r) => `M${x - r} ${y - r}h${2 * r}v${2 * r}h${-2 * r}z` },
  cross: {
    style: "stroke-danger stroke-[1.5]",
    path: (x, y, r) => `M${x - r} ${y - r}l${2 * r} ${2 * r}m0 ${-2 * r}l${-2 * r} ${2 * r}`,
  },
};

type Props = Overlay & {
  label: string;
  /** The picture's size, and where it lies on the stage. */
  size: Size;
  place: Rect;
  /** From the marks' pixels to the picture's. */
  toPicture?: Affine;
};

export function OverlayMarks({ marks, label, size, place, toPicture = UNMOVED }: Props): ReactNode {
  const { xx, xy, x0, yx, yy, y0 } = toPicture;
  return (
    <svg
      role="img"
      aria-label={label}
      viewBox={`-0.5 -0.5 ${size.width} ${size.height}`}
      style={{ left: place.x, top: place.y, width: place.width, height: place.height }}
      className="pointer-events-none absolute max-w-none fill-none"
    >
      {Object.entries(SHAPES).map(([name, { style, path }]) => (
        <path
          key={name}
          d={marks.flatMap(({ shape, x, y, size }) => (shape === name ? path(x, y, size / 2) : [])).join("")}
          transform={`matrix(${xx} ${yx} ${xy} ${yy} ${x0} ${y0})`}
          vectorEffect="non-scaling-stroke"
          className={style}
        />
      ))}
    </svg>
  );
}
