// Finds what a video shows, and then where and how sharp it is in each frame.
import { type Executor, runEach } from "../../compute/task";
import type { Decision } from "../../decision";
import { NoxaraError } from "../../errors";
import type { Subject, SubjectKind } from "../../imaging/disc";
import { areaOf } from "../../imaging/rect";
import { median, rounded } from "../../imaging/statistics";
import type { PixelSource } from "../pixel-source";
import { inUnits } from "./clips";
import { type FrameLook, type RankInput, rankTask, subjectTask, type Unreadable } from "./rank-task";

const FRAMES_SAMPLED = 15;
/** A disc that drifts may be cut off in most frames. A surface is never whole. */
const LEAST_DISC_SHARE = 0.2;
/** Shares of the median: a frame below them is under cloud, or shows something else. */
const LEAST_BRIGHTNESS = 0.4;
const LEAST_LIKENESS = 0.5;

export type Fault = "cut_off" | "dim" | "lost" | "unreadable";

export type Anchor = { source: PixelSource; subject: Subject; decision: Decision<SubjectKind> };

/** The anchor is a frame of median contrast, which is neither under cloud nor spoilt by a flash. */
export async function chooseAnchor(
  sources: PixelSource[],
  asked: SubjectKind | "auto",
  executor: Executor,
): Promise<Anchor> {
  const count = Math.min(FRAMES_SAMPLED, sources.length);
  const sampled = Array.from({ length: count }, (_, i) => sources[Math.floor(((i + 0.5) * sources.length) / count)]);
  const kind = asked === "auto" ? undefined : asked;
  const answers = await Promise.all(sampled.map((source) => executor.run(subjectTask, { source, kind })));
  const seen = answers.flatMap((subject, i) => ("error" in subject ? [] : { subject, source: sampled[i], place: i }));
  if (seen.length === 0) throw new NoxaraError("failed", `No frame could be read. ${(answers[0] as Unreadable).error}`);
  const discs = seen.filter(({ subject }) => subject.kind === "disc");
  const isDisc = discs.length >= LEAST_DISC_SHARE * seen.length;
  const alike = isDisc ? discs : seen.filter((each) => !discs.includes(each));
  const typical = median(alike.map(({ subject }) => subject.peak - subject.sky));
  // Of the frames near that contrast, the one nearest the middle has drifted least from the others.
  const cost = ({ subject, place }: (typeof seen)[number]): number =>
    Math.abs((subject.peak - subject.sky) / typical - 1 || 0) + (0.2 * Math.abs(place - (count - 1) / 2)) / count;
  const { source, subject } = alike.reduce((best, each) => (cost(each) < cost(best) ? each : best));
  const reason = isDisc
    ? `A whole disc stands on a dark sky in ${discs.length} of ${seen.length} sampled frames, so frames are aligned on its centre.`
    : "The subject reaches beyond the edges, so frames are aligned on the detail of its surface.";
  const evidence = { frames_sampled: seen.length, frames_with_whole_disc: discs.length, contrast: rounded(typical) };
  return { source, subject, decision: { parameter: "subject", value: subject.kind, reason, evidence } };
}

export async function lookAtEach(
  sources: PixelSource[],
  { source: anchor, subject }: Anchor,
  executor: Executor,
  onProgress: (fraction: number) => void,
): Promise<(FrameLook | Unreadable)[]> {
  const inputs = inUnits(sources, areaOf(anchor.layout)).map((unit): RankInput => ({ sources: unit, anchor, subject }));
  const results = new Map<RankInput, (FrameLook | Unreadable)[]>();
  await runEach(executor, rankTask, inputs, (looks, input) =>
    onProgress(results.set(input, looks).size / inputs.length),
  );
  return inputs.flatMap((input) => results.get(input) ?? []);
}

/** Why each frame cannot be used, or null. */
export function findFaults(looks: (FrameLook | Unreadable)[]): (Fault | null)[] {
  const shown = looks.flatMap((look) => ("error" in look || look.isCutOff || look.likeness === 0 ? [] : look));
  const [level, likeness] = (["level", "likeness"] as const).map((name) => median(shown.map((look) => look[name])));
  return looks.map((look) => {
    if ("error" in look) return "unreadable";
    if (look.isCutOff) return "cut_off";
    if (look.level < LEAST_BRIGHTNESS * level) return "dim";
    return look.level > 0 && look.likeness >= LEAST_LIKENESS * likeness ? null : "lost";
  });
}
