// The figures that the page draws over the night.
import { rounded } from "../imaging/statistics";
import { stepsOf } from "./night/dither";
import { type Light, sessionsOf, transparenciesOf } from "./night/session";
import { skiesOf } from "./night/sky";
import { growthOf } from "./outlook";
import type { PlottedLight } from "./schema";

function figure(value: number | undefined): number | null {
  return value !== undefined && Number.isFinite(value) ? rounded(value) : null;
}

/** `lights` are in the order taken. */
export function plotLights(lights: Light[], patternShare: number): PlottedLight[] {
  const bySession = <Value>(measure: (session: Light[]) => Value[]): Map<Light, Value> =>
    new Map(
      sessionsOf(lights).flatMap((session) => measure(session).map((value, at) => [session[at], value] as const)),
    );
  const [transparencies, skies, steps] = [bySession(transparenciesOf), bySession(skiesOf), bySession(stepsOf)];
  const gains = growthOf(lights, patternShare);
  return lights.map((light, at) => {
    const step = steps.get(light);
    return {
      path: light.path,
      date: Number.isNaN(light.timeMs) ? null : new Date(light.timeMs).toISOString(),
      used: light.weight !== 0,
      transparency: figure(transparencies.get(light)),
      sky: figure(skies.get(light)),
      fwhm_px: figure(light.fwhmPx),
      roundness: figure(light.roundness),
      step_px: step ? figure(Math.hypot(step.x, step.y)) : null,
      gain: figure(gains[at]),
    };
  });
}
