// Swollen stars. Lost focus stays until someone refocuses; a gust or a spell of bad seeing passes.
import { median, quantile, rounded, sum } from "../../imaging/statistics";
import { clear, found, percent, unknown, type Verdict } from "../verdict";
import { costOf, jitterOf, type Light, momentOf, runsOf, smoothed, someOf } from "./session";
import { pointEveryWay, trailedLights } from "./trailing";

const FEWEST_LIGHTS = 5;
/** Stars have drifted when they end this much wider, and by this many standard errors. Its lights are the wider by `light`. */
const DRIFT = { growth: 0.2, errors: 4.5, light: 0.12, fewest: 3 };
/** The same for a line through all the lights, from its start to its end. */
const SLOW = { growth: 0.25, errors: 4 };
/** A single light has swollen when it is this much wider than usual, and by this many times the jitter. */
const SWELLING = { growth: 0.35, jitters: 4 };

/** Across the star, which a trail leaves as it was. */
function widthOf({ fwhmPx, roundness }: Light): number {
  return fwhmPx * Math.sqrt(roundness);
}

function worthOf({ fwhmPx }: Light): number {
  return fwhmPx ** -2;
}

/** The stretches of soft lights that last to an end of the session, or grow until the focus is put right. */
function findSoftStretches(widths: number[]): number[] {
  const jitter = jitterOf(widths);
  const level = smoothed(widths);
  const sharpest = quantile(level, 0.15);
  const runs = runsOf(widths.length, (at) => level[at] > (1 + DRIFT.light) * sharpest).filter(
    ({ length }) => length >= DRIFT.fewest,
  );
  const isSoft = new Set(runs.flat());
  const sharp = widths.filter((_, at) => !isSoft.has(at));
  return runs
    .filter((run) => {
      const [first, last] = [run[0], run[run.length - 1]];
      const half = Math.max(DRIFT.fewest, Math.ceil(run.length / 2));
      const soft = (first === 0 ? run.slice(0, half) : run.slice(-half)).map((at) => widths[at]);

      const growth = Math.log(median(soft) / median(sharp));
      const error = jitter * Math.sqrt(1 / soft.length + 1 / sharp.length);
      const grows = run.length > DRIFT.fewest && level[last] > (1 + DRIFT.light) * level[first];
      const endsSoftest = level[last] > 0.95 * Math.max(...run.map((at) => level[at]));
      const lasts = first === 0 || last === widths.length - 1 || (grows && endsSoftest);
      return lasts && growth > Math.log(1 + DRIFT.growth) && growth > DRIFT.errors * error;
    })
    .flat();
}

/** The later lights of a session whose stars grow all through it, which changing seeing may hide from one to the next. */
function findSlowSwelling(widths: number[]): number[] {
  const { length } = widths;
  const places = widths.map((_, at) => at / (length - 1) - 0.5);
  const logs = widths.map(Math.log);
  const spread = sum(places.map((place) => place ** 2));
  const growth = sum(places.map((place, at) => place * logs[at])) / spread;
  const mean = sum(logs) / length;
  const scatter = Math.sqrt(sum(logs.map((log, at) => (log - mean - growth * places[at]) ** 2)) / (length - 2));
  const isClear = growth > Math.log(1 + SLOW.growth) && growth > (SLOW.errors * scatter) / Math.sqrt(spread);
  return [...widths.keys()].filter((at) => isClear && growth * (places[at] + 0.5) > Math.log(1 + DRIFT.light));
}

/** `dimmed` lights are passed over, because cloud and dew swell stars too. */
export function checkSharpness(session: Light[], dimmed: Light[]): Record<"focus_drift" | "wind", Verdict> {
  const trailed = trailedLights(session);
  const lights = session.filter((light) => widthOf(light) > 0 && !dimmed.includes(light) && !trailed.includes(light));
  if (lights.length < FEWEST_LIGHTS) {
    const verdict = unknown(`It takes ${FEWEST_LIGHTS} clear frames of one night to follow the stars' size.`);
    return { focus_drift: verdict, wind: verdict };
  }
  const widths = lights.map(widthOf);
  const stretches = findSoftStretches(widths);
  const drifted = (stretches.length > 0 ? stretches : findSlowSwelling(widths)).map((at) => lights[at]);
  const rest = lights.filter((light) => !drifted.includes(light));
  const usual = median(rest.map(widthOf));
  const jitter = jitterOf(widths.filter((width) => width < (1 + SWELLING.growth) * usual));
  const limit = usual * Math.max(1 + SWELLING.growth, Math.exp(SWELLING.jitters * jitter));
  const swollen = rest.filter((light) => widthOf(light) > limit);
  const fwhmAt = (some: Light[], share: number): number =>
    rounded(
      quantile(
        some.map(({ fwhmPx }) => fwhmPx),
        share,
      ),
      2,
    );
  const usualPx = fwhmAt(rest, 0.5);
  const evidenceOf = (some: Light[]): Record<string, number> => ({
    frames: some.length,
    usual_fwhm_px: usualPx,
    highest_fwhm_px: fwhmAt(some, 1),
  });

  function focus(): Verdict {
    if (drifted.length === 0) {
      const third = Math.ceil(lights.length / 3);
      const [early, late] = [lights.slice(0, third), lights.slice(-third)].map((some) => fwhmAt(some, 0.5));
      const sizes = `${early} px wide early on, and ${late} px at the end`;
      return late > (1 + DRIFT.growth) * early
        ? unknown(`Stars were ${sizes}, but too few frames show that to tell lost focus from seeing.`)
        : clear(`The focus held: stars were ${sizes}.`);
    }
    const when =
      drifted[0] === lights[0]
        ? `until ${momentOf(drifted[drifted.length - 1], session)}`
        : `from ${momentOf(drifted[0], session)}`;
    return found({
      summary: `Stars were soft ${when}, up to ${fwhmAt(drifted, 1)} px wide instead of ${usualPx}, as when the focus drifts. It shows in ${someOf(drifted, session)}.`,
      evidence: evidenceOf(drifted),
      advice:
        "Let the telescope cool before you focus, lock the focuser, and refocus every hour or after each 2 °C of cooling. If that does not help, the seeing changed.",
      ...costOf(drifted, session, worthOf),
    });
  }

  function wind(): Verdict {
    if (swollen.length === 0) {
      return pointEveryWay(trailed)
        ? unknown("No frame's stars swelled, but the trails point every way, as gusts leave them.")
        : clear(
            `No frame's stars swelled suddenly. The widest were ${percent(quantile(rest.map(widthOf), 1) / usual - 1)} wider than usual.`,
          );
    }
    return found({
      summary: `Stars swelled for a moment in ${someOf(swollen, session)}, to ${fwhmAt(swollen, 1)} px instead of ${usualPx}, as in gusts or unsteady air.`,
      evidence: evidenceOf(swollen),
      advice:
        "Set up behind a windbreak with the tripod low, and do not shoot over warm roofs. Shorter exposures lose less to each gust.",
      ...costOf(swollen, session, worthOf),
    });
  }
  return { focus_drift: focus(), wind: wind() };
}
