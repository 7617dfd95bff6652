import { type PointerEvent, type ReactNode, useState } from "react";
import { anchorOf, type Margins, marginsBetween } from "../../lib/client/crop-area";
import type { Rect } from "../../lib/formats/image";
import type { Point } from "../../lib/imaging/transform";

/** On the screen. A corner can be grabbed from this far, and a smaller rectangle is taken for a click. */
const REACH_PX = 12;
const CORNERS = ["-top-1 -left-1", "-top-1 -right-1", "-bottom-1 -left-1", "-bottom-1 -right-1"];

type Props = { place: Rect; margins: Margins; onDraw: (margins: Margins) => Promise<void> };

export function CropOverlay({ place, margins, onDraw }: Props): ReactNode {
  const [anchor, setAnchor] = useState<Point>();
  const [drawn, setDrawn] = useState<Margins>();
  const reach = { x: (100 * REACH_PX) / place.width, y: (100 * REACH_PX) / place.height };
  function pointOf({ clientX, clientY, currentTarget }: PointerEvent): Point {
    const { left, top } = currentTarget.getBoundingClientRect();
    return { x: (100 * (clientX - left - place.x)) / place.width, y: (100 * (clientY - top - place.y)) / place.height };
  }
  function begin(event: PointerEvent): void {
    // With Shift the drag goes on to the viewer, which pans.
    if (event.button !== 0 || event.shiftKey) return;
    event.stopPropagation();
    event.currentTarget.setPointerCapture(event.pointerId);
    setAnchor(anchorOf(pointOf(event), margins, reach));
  }
  async function finish(): Promise<void> {
    setAnchor(undefined);
    const isRoomy = drawn && drawn.left + drawn.right < 100 - reach.x && drawn.top + drawn.bottom < 100 - reach.y;
    if (isRoomy) await onDraw(drawn);
    setDrawn(undefined);
  }
  const { left, top, right, bottom } = drawn ?? margins;
  const inset = `${top}% ${right}% ${bottom}% ${left}%`;
  return (
    <div
      className="absolute inset-0 cursor-crosshair"
      onPointerDown={begin}
      onPointerMove={(event) => anchor && setDrawn(marginsBetween(anchor, pointOf(event)))}
      onLostPointerCapture={finish}
    >
      <div className="absolute" style={{ left: place.x, top: place.y, width: place.width, height: place.height }}>
        <div
          role="img"
          aria-label="The area that is kept"
          style={{ inset }}
          className="absolute border border-accent shadow-[0_0_0_200vmax_rgb(0_0_0/0.6)]"
        >
          {CORNERS.map((corner) => (
            <span key={corner} className={`absolute size-2 cursor-move bg-accent ${corner}`} />
          ))}
        </div>
      </div>
    </div>
  );
}
