// How the signal grew, and what more of the same nights would give.
import { rounded, sum } from "../imaging/statistics";
import { duration } from "../projects/acquisition/text";
import { motionOf, patternPenalty } from "./night/dither";
import { type Light, sessionsOf } from "./night/session";
import type { FilterOutlook, Outlook } from "./schema";
import { percent } from "./verdict";

/** A filter needs the hours when its subject is this much noisier than the next one's. */
const CLEAR_NEED = 1.15;

/** The share of the noise that stays under the same part of the sky, and so does not average out. */
function stuckShare(lights: Light[], patternShare: number): number {
  const undithered = sessionsOf(lights).filter((session) => motionOf(session)?.isDithered === false);
  return (patternShare || 0) * (sum(undithered.map(({ length }) => length)) / lights.length) ** 2;
}

/** After each light, the signal to noise of the stack so far, over that of an average light. */
export function growthOf(lights: Light[], patternShare: number): number[] {
  const noises = lights.map(({ noise, brightness, weight }) => (weight === 0 ? Number.NaN : noise / (brightness || 1)));
  const measured = noises.filter((noise) => noise > 0);
  const usual = (sum(measured.map((noise) => noise ** -2)) / measured.length) ** -0.5;
  const stuck = stuckShare(lights, patternShare);
  let [weights, variance, count] = [0, 0, 0];
  return lights.map((light, at) => {
    if (noises[at] > 0) {
      const weight = light.weight || (usual / noises[at]) ** 2;
      weights += weight;
      variance += (weight * noises[at]) ** 2;
      count++;
    }
    return (usual * weights) / Math.sqrt(variance) / patternPenalty(stuck, count);
  });
}

/** By how much so many times the lights would multiply the signal to noise. */
export function forecastGain(lights: Light[], patternShare: number, times: number): number {
  const count = lights.filter(({ weight }) => weight !== 0).length;
  const stuck = stuckShare(lights, patternShare);
  return (Math.sqrt(times) * patternPenalty(stuck, count)) / patternPenalty(stuck, times * count);
}

export type Prospect = {
  stepId: string;
  filter: string | null;
  lights: Light[];
  patternShare: number;
  subjectSnr: number | null;
};

function outlookOfOne({ stepId, filter, lights, patternShare, subjectSnr }: Prospect): FilterOutlook {
  const used = lights.filter(({ weight }) => weight !== 0);
  return {
    step_id: stepId,
    filter,
    frames: used.length,
    hours: rounded(sum(used.map(({ exposureSeconds }) => exposureSeconds)) / 3600, 6) || null,
    gain: rounded(growthOf(lights, patternShare).at(-1) || 1),
    gain_at_2x: rounded(forecastGain(lights, patternShare, 2)),
    gain_at_4x: rounded(forecastGain(lights, patternShare, 4)),
    subject_snr: subjectSnr && rounded(subjectSnr, 2),
  };
}

/** By the subject's signal to noise where any stack shows one, and otherwise by the time spent. */
function findNeediest(filters: FilterOutlook[]): { neediest?: FilterOutlook; sentence: string } {
  if (new Set(filters.map(({ filter }) => filter)).size < 2) return { sentence: "" };
  const bySubject = filters.some(({ subject_snr }) => subject_snr);
  const depthOf = ({ subject_snr, hours, frames }: FilterOutlook): number =>
    bySubject ? (subject_snr ?? 0) : Math.sqrt(hours ?? frames);
  const [neediest, ...others] = filters.toSorted((a, b) => depthOf(a) - depthOf(b));
  const best = others[others.length - 1];
  if (depthOf(best) < CLEAR_NEED * depthOf(neediest))
    return { sentence: " The filters are about equally deep, so share the time evenly." };
  const reason = !bySubject
    ? "it has had the least"
    : neediest.subject_snr
      ? `the subject stands ${neediest.subject_snr} times above its noise, against ${best.subject_snr} in ${best.filter ?? "the unfiltered stack"}`
      : "the subject does not rise above its noise yet";
  return { neediest, sentence: ` ${neediest.filter ?? "The unfiltered stack"} needs the time most: ${reason}.` };
}

export function outlookOf(prospects: Prospect[]): Outlook | null {
  const filters = prospects.map(outlookOfOne).filter(({ frames }) => frames > 0);
  if (filters.length === 0) return null;
  const { neediest, sentence } = findNeediest(filters);
  const { frames, hours, gain, gain_at_2x, gain_at_4x, filter } = neediest ?? filters[0];
  const time = (times: number): string =>
    hours ? ` (${duration(Math.round(3600 * hours * times) || 3600 * hours * times)})` : "";
  const through = filters.length > 1 && filter ? ` of ${filter}` : "";
  const soFar =
    frames === 1
      ? `There is one frame${through} so far${time(1)}.`
      : `${frames} frames${through}${time(1)} give ${rounded(gain, 2)} times the signal to noise of one.`;
  const more = `Twice the time${time(2)} would lower the noise by ${percent(1 - 1 / gain_at_2x)}, and four times${time(4)} by ${percent(1 - 1 / gain_at_4x)}.`;
  const limit = gain_at_4x < 1.8 ? " With dithering it would be 29% and 50%." : "";
  return { summary: `${soFar} ${more}${limit}${sentence}`, filters, neediest_filter: neediest?.filter ?? null };
}
