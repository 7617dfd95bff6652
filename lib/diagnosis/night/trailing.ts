// Stars that are drawn out: in some frames, or the same way in all of them.
import { median, quantile, rounded, sum } from "../../imaging/statistics";
import { clear, found, percent, unknown, type Verdict } from "../verdict";
import { costOf, jitterOf, type Light, someOf, transparenciesOf } from "./session";

/** From about here the eye takes a star for an oval. */
const OVAL_ROUNDNESS = 0.8;
const LEAST_DROP = 0.12;
const JITTERS = 3.5;
/** The median of fewer stars is no measure of shape. */
export const FEWEST_STARS = 4;
/** Noise makes faint stars look less round, so a dimmed light must be this far from round to count. */
const DIMMED = { transparency: 0.6, roundness: 0.55 };
/** Directions agree when the mean of their unit vectors is this long. */
const AGREEMENT = 0.8;

function lengthening(roundness: number): string {
  return roundness > 0.5
    ? `${percent(1 / roundness - 1)} longer than wide`
    : `${rounded(1 / roundness, 2)} times as long as wide`;
}

/** The lights whose stars are clearly less round than in the session's better lights. */
export function trailedLights(session: Light[]): Light[] {
  const values = session.map(({ roundness, stars }) => (stars >= FEWEST_STARS ? roundness : Number.NaN));
  const usual = quantile(values, 0.75);
  const jitter = jitterOf(values.filter((value) => value >= median(values)));
  const limit = Math.min(OVAL_ROUNDNESS, usual - Math.max(LEAST_DROP, JITTERS * jitter));
  const transparencies = transparenciesOf(session);
  const typicalStars = median(session.map(({ stars }) => stars));
  return session.filter(({ stars }, at) => {
    const isDimmed = (transparencies[at] || stars / typicalStars) < DIMMED.transparency;
    return values[at] < (isDimmed ? Math.min(limit, DIMMED.roundness) : limit);
  });
}

/** Whether the trails of three or more lights point every way, as gusts leave them. */
export function pointEveryWay(trailed: Light[]): boolean {
  const turns = trailed.flatMap(({ shape }) => (shape ? (shape.angleDeg * Math.PI) / 90 : []));
  const agreement = Math.hypot(sum(turns.map(Math.cos)), sum(turns.map(Math.sin))) / turns.length;
  return turns.length >= 3 && agreement < AGREEMENT;
}

function trailedThroughout(session: Light[], roundness: number): Verdict {
  const spoilt = session.filter((light) => light.roundness < OVAL_ROUNDNESS + 0.05);
  const loss = 1 - roundness;
  return found({
    summary: `Stars are typically ${lengthening(roundness)}, mostly in one direction, in ${someOf(spoilt, session)}.`,
    evidence: { roundness: rounded(roundness, 2), frames: spoilt.length },
    cost: `The stack's stars are oval too, and detail along the trails is ${percent(1 / roundness - 1)} coarser than across them.`,
    advice:
      "Check polar alignment, balance and guiding, or take shorter exposures. If stars are just as oval in an exposure of a second, the optics are pinched or out of line.",
    frames: spoilt.map(({ path }) => path),
    loss,
  });
}

export function checkTrailing(session: Light[]): Verdict {
  const usual = median(session.map(({ roundness, stars }) => (stars >= FEWEST_STARS ? roundness : Number.NaN)));
  if (!usual) return unknown("The frames show too few stars to judge their shape.");
  const trailed = trailedLights(session);
  const others = session.filter((light) => !trailed.includes(light));
  // Optics stretch stars in different directions across the field, which leaves the common shape round.
  const common = median(others.map(({ shape }) => shape?.roundness ?? Number.NaN));
  if (common < OVAL_ROUNDNESS && usual < OVAL_ROUNDNESS) return trailedThroughout(session, Math.max(common, usual));
  if (trailed.length === 0) {
    return clear(
      `No frame's stars are drawn out. Their roundness is typically ${usual.toFixed(2)}, where 1 is a circle.`,
    );
  }
  const worst = Math.min(...trailed.map(({ roundness }) => roundness));
  const rest = median(others.map(({ roundness }) => roundness));
  return found({
    summary: `Stars are drawn out in ${someOf(trailed, session)}, where they are ${trailed.length > 1 ? "up to " : ""}${lengthening(worst)}.`,
    evidence: { frames: trailed.length, lowest_roundness: worst, usual_roundness: rounded(rest, 2) },
    advice: pointEveryWay(trailed)
      ? "The trails point every way, as when gusts or a knock shake the telescope. Shelter it, and keep the tripod low."
      : "Check guiding, balance and dragging cables, let the mount settle after each dither, or take shorter exposures.",
    ...costOf(trailed, session, ({ roundness }) => roundness),
  });
}
