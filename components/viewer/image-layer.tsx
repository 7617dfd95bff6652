// biome-ignore-all lint/performance/noImgElement: the pixel service has made these at the size that is wanted.
import { type CSSProperties, type ReactNode, useLayoutEffect, useRef } from "react";
import { pixelsUrl } from "../../lib/client/viewer-api";
import { tilesInSight } from "../../lib/client/viewport";
import type { Rect, Size } from "../../lib/formats/image";
import type { PixelInfo } from "../../lib/workflow/pixels/schema";

const PLACED = "pointer-events-none absolute max-w-none";

function styleOf({ x, y, width, height }: Rect): CSSProperties {
  return { left: x, top: y, width, height };
}

type Props = {
  label: string;
  route: string;
  info: PixelInfo;
  place: Rect;
  stage: Size;
  /** Called, perhaps many times, when no part still shows an earlier route's pixels. */
  onDrawn?: () => void;
};

/** The overview, and above it the tiles in sight. Each keeps its pixels until new ones come, so a blink never flashes. */
export function ImageLayer({ label, route, info, place, stage, onDrawn }: Props): ReactNode {
  const layer = useRef<HTMLDivElement>(null);
  function check(): void {
    if ([...(layer.current?.querySelectorAll("img") ?? [])].every(({ complete }) => complete)) onDrawn?.();
  }
  // The last tile that was awaited may have left the view.
  useLayoutEffect(check);
  const tiles = info.detailed ? tilesInSight(info, place, stage, devicePixelRatio) : [];
  const imageRendering = place.width >= 2 * info.width ? "pixelated" : "auto";
  return (
    <div ref={layer} role="img" aria-label={label} onLoad={check} onError={check} className="absolute inset-0">
      <img alt="" src={pixelsUrl(route, "overview")} className={PLACED} style={styleOf(place)} />
      {tiles.map((tile) => {
        const which = `&factor=${tile.factor}&x=${tile.x}&y=${tile.y}`;
        const style: CSSProperties = { ...styleOf(tile.place), imageRendering };
        return <img key={which} alt="" src={pixelsUrl(route, "tile", which)} className={PLACED} style={style} />;
      })}
    </div>
  );
}

/** The picture that follows a slider. */
export function PreviewLayer({
  bitmap,
  place,
  isDetail,
}: {
  bitmap: ImageBitmap;
  place: Rect;
  isDetail?: boolean;
}): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => {
    canvas.current?.getContext("2d")?.drawImage(bitmap, 0, 0);
  }, [bitmap]);
  const style: CSSProperties = {
    ...styleOf(place),
    imageRendering: isDetail && place.width >= 2 * bitmap.width ? "pixelated" : "auto",
  };
  return <canvas ref={canvas} width={bitmap.width} height={bitmap.height} className={PLACED} style={style} />;
}
