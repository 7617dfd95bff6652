import type { Night } from "./options";
import { skyToFrame } from "./pose";
import type { Conditions } from "./render";

const COMA_PX = 25;

/** A grey coma that falls as one over the distance, and fades beyond COMA_PX. */
export function comaAt({ peakAdu, corePx }: NonNullable<Night["comet"]>, distancePx: number): number {
  return (peakAdu / Math.hypot(1, distancePx / corePx)) * Math.exp(-distancePx / COMA_PX);
}

export function addComet(pixels: Float32Array, night: Night, { pose, cloud }: Conditions, light: number): void {
  const { comet, width } = night;
  if (!comet) return;
  const { x, y } = skyToFrame(night, pose, { x: comet.x + light * comet.dx, y: comet.y + light * comet.dy });
  for (let at = 0; at < pixels.length; at++)
    pixels[at] += (1 - cloud) * comaAt(comet, Math.hypot((at % width) - x, Math.floor(at / width) - y));
}
