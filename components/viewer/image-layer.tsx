import type { ReactNode } from "react";
import type { Rect, Size } from "../../lib/formats/image";
import { TILE_PX } from "../../lib/workflow/pixels/schema";

type Props = { url: (query: Record<string, string | number>) => string; size: Size; visible: Rect; zoom: number };

/** The overview, and above it the tiles in sight once it is too coarse. In image coordinates. */
export function ImageLayer({ url, size, visible, zoom }: Props): ReactNode {
  const factor = 2 ** Math.min(6, Math.max(0, Math.floor(-Math.log2(zoom * devicePixelRatio))));
  const span = TILE_PX * factor;
  const tiles: ReactNode[] = [];
  const [right, bottom] = [
    Math.min(size.width, visible.x + visible.width),
    Math.min(size.height, visible.y + visible.height),
  ];
  const wanted = zoom >= 1 || zoom * devicePixelRatio * Math.max(size.width, size.height) > 1200;
  for (let y = Math.max(0, Math.floor(visible.y / span)); wanted && y * span < bottom; y++) {
    for (let x = Math.max(0, Math.floor(visible.x / span)); x * span < right; x++) {
      const href = url({ want: "tile", x, y, factor });
      const box = { width: Math.min(span, size.width - x * span), height: Math.min(span, size.height - y * span) };
      tiles.push(<image key={href} href={href} x={x * span} y={y * span} {...box} preserveAspectRatio="none" />);
    }
  }
  return (
    <g style={{ imageRendering: zoom >= 2 ? "pixelated" : "auto" }}>
      <image href={url({ want: "overview" })} width={size.width} height={size.height} preserveAspectRatio="none" />
      {tiles}
    </g>
  );
}
