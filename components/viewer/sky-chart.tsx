import type { ReactNode } from "react";
import { toStageOf } from "../../lib/client/viewport";
import { type Affine, chain, invert, mapPoint, zoomOf } from "../../lib/formats/geometry/affine";
import { toSky } from "../../lib/formats/geometry/projection";
import { layOut } from "../../lib/sky/chart/layout";
import { objectAt } from "../../lib/sky/chart/pointing";
import type { Chart, Ink } from "../../lib/sky/chart/schema";
import { formatPlace } from "../../lib/sky/wording";
import type { Shown } from "./image-viewer";

const TEXT_PX = 12;
/** On the screen: how near a click must come to a small object. */
const REACH_PX = 12;
const INKS: Record<Ink, string> = { object: "text-good", star: "text-warning", grid: "text-accent", key: "text-ink" };

type Props = { chart: Chart; shown: Shown; toPicture: Affine };

/** The labels are laid out for the part in sight, so zooming in brings more of them. */
export function SkyLabels({ chart, shown: { size, place, stage }, toPicture }: Props): ReactNode {
  const [x, y] = [Math.max(0, place.x), Math.max(0, place.y)];
  const [width, height] = [
    Math.min(stage.width, place.x + place.width) - x,
    Math.min(stage.height, place.y + place.height) - y,
  ];
  if (width <= 0 || height <= 0) return null;
  const { lines, labels } = layOut(chart, chain(toPicture, toStageOf(size, place)), { x, y, width, height }, TEXT_PX);
  const names = labels.flatMap(({ ink, text }) => (ink === "object" || ink === "star" ? text : []));
  return (
    <svg
      role="img"
      aria-label={`Sky labels: ${names.join(", ") || "no object is in sight"}`}
      viewBox={`${x} ${y} ${width} ${height}`}
      style={{ left: x, top: y, width, height }}
      fontSize={TEXT_PX}
      textAnchor="middle"
      className="pointer-events-none absolute max-w-none"
    >
      {Object.entries(INKS).map(([name, colour]) => (
        <path
          key={name}
          d={lines.flatMap(({ ink, path }) => (ink === name ? path : [])).join("")}
          className={`fill-none stroke-current ${colour} ${name === "grid" ? "opacity-30" : "opacity-85"}`}
        />
      ))}
      {labels.map(({ text, ink, box }) => (
        <text
          key={`${box.x} ${box.y}`}
          x={box.x + box.width / 2}
          y={box.y + TEXT_PX}
          paintOrder="stroke"
          strokeLinejoin="round"
          className={`fill-current stroke-stage/70 stroke-3 ${INKS[ink]}`}
        >
          {text}
        </text>
      ))}
    </svg>
  );
}

/** The position of the last click, and the object there. */
export function SkyPick({ chart, shown: { size, place, picked }, toPicture }: Props): ReactNode {
  if (!picked) return null;
  const toStage = toStageOf(size, place);
  const [at, spot] = [mapPoint(invert(toPicture), picked), mapPoint(toStage, picked)];
  const object = objectAt(chart, at, REACH_PX / zoomOf(chain(toPicture, toStage)));
  const facts = object && [
    object.title,
    object.kind,
    object.magnitude !== null && `magnitude ${object.magnitude.toFixed(1)}`,
  ];
  return (
    <>
      <span
        style={{ left: spot.x, top: spot.y }}
        className="pointer-events-none absolute size-3 -translate-1/2 rounded-full border border-ink"
      />
      <p
        role="status"
        aria-label="Position on the sky"
        className="pointer-events-none absolute top-9 left-2 max-w-[80%] rounded bg-panel/90 px-1.5 py-0.5 text-xs text-muted tabular-nums"
      >
        {facts && <span className="block font-medium text-ink">{facts.filter(Boolean).join(", ")} </span>}
        {formatPlace(toSky(chart.wcs, at))}
      </p>
    </>
  );
}
