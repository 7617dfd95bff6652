import { quantile, rounded } from "../../imaging/statistics";
import { clear, found, percent, unknown, type Verdict } from "../verdict";
import { costOf, FEWEST_LIGHTS, type Light, momentOf, runsOf, smoothed, someOf } from "./session";

/**
 * The sky must reach `peak` times its darkest level, and its lights are those above `light` times. It must also raise
 * the noise, which a nearly black sky can double without doing.
 */
const BRIGHT = { peak: 1.6, light: 1.3, noise: 1.1 };

/**
 * Each light's sky over the session's darker ones. The camera's offset makes the level understate that, and then the
 * square of the noise is the better measure, since it grows with the sky.
 */
export function skiesOf(session: Light[]): number[] {
  const overDarkest = (values: number[]): number[] => {
    const darkest = quantile(values, 0.15);
    return values.map((value) => (darkest > 0 ? value / darkest : Number.NaN));
  };
  const levels = overDarkest(session.map(({ sky, exposureSeconds }) => sky / (exposureSeconds || 1)));
  const variances = overDarkest(session.map(({ noise, exposureSeconds }) => noise ** 2 / (exposureSeconds || 1)));
  return session.map(({ hasOffset }, at) => (hasOffset ? variances[at] : levels[at] || variances[at]));
}

/** `clouded` lights are passed over, because cloud brightens the sky too. So are those that may show another field. */
export function checkMoon(session: Light[], clouded: Light[]): Verdict {
  const anyAligned = session.some(({ brightness }) => brightness > 0);
  const lights = session.filter(
    (light) => !clouded.includes(light) && light.noise > 0 && (light.brightness > 0 || !anyAligned),
  );
  if (lights.length < FEWEST_LIGHTS)
    return unknown(`It takes ${FEWEST_LIGHTS} clear frames of one night to follow the sky.`);
  const skies = smoothed(skiesOf(lights));
  const noises = smoothed(lights.map(({ noise }) => noise));
  const quietest = quantile(noises, 0.15);
  const [worst] = runsOf(lights.length, (at) => skies[at] > BRIGHT.light)
    .filter((run) => run.length > 1 && (run[0] === 0 || run.includes(lights.length - 1)))
    .map((run) => ({ run, peak: Math.max(...run.map((at) => skies[at])) }))
    .filter(({ run, peak }) => peak > BRIGHT.peak && run.some((at) => noises[at] > BRIGHT.noise * quietest))
    .sort((a, b) => b.peak * b.run.length - a.peak * a.run.length);
  if (!worst) {
    return clear(
      `The sky was never bright for long. At most it lay ${percent(quantile(skies, 1) - 1)} above its darker frames.`,
    );
  }
  const spoilt = worst.run.map((at) => lights[at]);
  const factor = rounded(worst.peak, 2);
  const isEarly = worst.run[0] === 0;
  return found({
    summary: isEarly
      ? `The sky was up to ${factor} times as bright until ${momentOf(spoilt[spoilt.length - 1], session)}, in ${someOf(spoilt, session)}, as at dusk, under a setting Moon or while the target is low.`
      : `The sky grew ${factor} times as bright from ${momentOf(spoilt[0], session)}, in ${someOf(spoilt, session)}, as when the Moon rises, dawn comes or the target sinks into town light.`,
    evidence: { frames: spoilt.length, sky_factor: factor },
    advice:
      "Look up the times of the Moon and of twilight, and shoot between them, with the target high. Narrowband filters suffer least from moonlight.",
    ...costOf(spoilt, session, ({ noise }) => noise ** -2),
  });
}
