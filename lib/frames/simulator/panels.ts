import type { Size } from "../../formats/image";
import type { LightOptions } from "./options";

const STEP_SHARE = 0.8;

/** The overrides for a mosaic whose panels overlap by a fifth, with `lights` in each. Every panel has its own sky and haze. */
export function panelLights(
  { width, height }: Size,
  { across, down, lights }: { across: number; down: number; lights: number },
): LightOptions[] {
  return Array.from({ length: across * down * lights }, (_, index) => {
    const [panel, light] = [Math.floor(index / lights), index % lights];
    return {
      dx: -STEP_SHARE * width * (panel % across) + 1.7 * light,
      dy: -STEP_SHARE * height * Math.floor(panel / across) - 2.3 * light,
      skyAdu: 600 + 250 * (panel % 3),
      cloud: 0.1 * (panel % 4),
    };
  });
}
