import type { ReactNode } from "react";
import { useSession } from "../../../lib/client/session";
import { fetchInfo, fetchQuick, pictureRoute, useNewest, useSettled } from "../../../lib/client/viewer-api";
import type { PixelFile } from "../../../lib/client/viewer-source";
import { ImageLayer, PreviewLayer } from "../image-layer";
import { REST_MS, type Shown } from "../image-viewer";

/** Colours what the mask selects. A small copy follows a drag, and the mask's own pixels come once that rests. */
export function MaskTint({ file, shown: { place, stage } }: { file: PixelFile; shown: Shown }): ReactNode {
  const route = pictureRoute(useSession().project.id, file, false);
  const quick = useNewest(route, fetchQuick);
  const sharp = useNewest(useSettled(route, REST_MS), fetchInfo, true);
  const { x: left, y: top, width, height } = place;
  return (
    <div className="pointer-events-none absolute inset-0 isolate opacity-40 mix-blend-screen">
      {quick.value && <PreviewLayer bitmap={quick.value.bitmap} place={place} />}
      {sharp.value && sharp.route === route && (
        <ImageLayer label="What the mask selects" route={route} info={sharp.value} place={place} stage={stage} />
      )}
      <div className="absolute bg-mask mix-blend-multiply" style={{ left, top, width, height }} />
    </div>
  );
}
