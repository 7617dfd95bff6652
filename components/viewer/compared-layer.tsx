import type { ReactNode } from "react";
import { layOver } from "../../lib/client/viewport";
import type { Affine } from "../../lib/formats/geometry/affine";
import type { Size } from "../../lib/formats/image";
import type { PixelInfo } from "../../lib/workflow/pixels/schema";
import { ImageLayer } from "./image-layer";

type Props = { label: string; route: string; info: PixelInfo; toStage: Affine; stage: Size; split: number };

/** Another picture, left of the divider, turned and scaled so that its stars lie on the shown one's. */
export function ComparedLayer({ toStage, stage, split, ...picture }: Props): ReactNode {
  const { place, room, matrix } = layOver(picture.info, toStage, stage);
  const { xx, xy, x0, yx, yy, y0 } = matrix;
  return (
    <div className="absolute inset-0 bg-stage" style={{ clipPath: `inset(0 ${100 - split}% 0 0)` }}>
      <div
        className="absolute top-0 left-0 origin-top-left"
        style={{ ...room, transform: `matrix(${xx},${yx},${xy},${yy},${x0},${y0})` }}
      >
        <ImageLayer {...picture} place={place} stage={room} />
      </div>
    </div>
  );
}
