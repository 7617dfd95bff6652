// Choosing frames, by name or by rule, and adding more.

import { roleOf } from "../../../modules/info";
import type { FrameRule } from "../../../workflow/frame-rules";
import type { FrameSortKey } from "../../../workflow/frame-table";
import { findCure } from "../../knowledge/cures";
import { loadUnavailable } from "../../knowledge/entries";
import { FACTS } from "../../knowledge/facts";
import { onBranches } from "../branches";
import { tellKinds } from "../consult";
import { explainLeftOut, explainRecords, paragraphs } from "../explain";
import { tellFrames, tellSpread } from "../frames";
import { type Action, type Answer, Doubt, Lacking } from "../intent";
import { framesIn, framesNamedIn } from "../orders";
import { plain } from "../phrasing";
import { explainKeptFrames, isPlanetary, stacksMoments } from "../planets";
import { type Clause, degreeOf, pathsIn, quantitiesIn } from "../understanding/clause";
import { type Asked, acting, answering, type Meaning, type Meanings } from "./meaning";

const MEASURES: [RegExp, FrameSortKey][] = [
  [/fwhm|hfr|hfd|blurr|soft|sharp|focus|seeing|star size/, "fwhm"],
  [/round|trail|elongat|eccentr|\becc\b|egg|oval|wind|streak|guid|track/, "roundness"],
  [/background|\bsky\b|moon|dawn|twilight|bright/, "background"],
  [/weight|snr|nois/, "weight"],
  [/\bstars?\b|cloud|haz[ey]|fog|dew|transparen/, "stars"],
];
const ORDINALS = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth"];
const FEWER_SHARE = 0.1;

function measureIn({ text }: Clause): FrameSortKey {
  return MEASURES.find(([words]) => words.test(text))?.[1] ?? "fwhm";
}

/** By name, by bare numbers, by their place, or as the "it" of the last answer. */
function framesOf({ clause, memory }: Asked): string[] {
  const named = framesNamedIn(clause.typed);
  const side =
    /\b(after|before|since|from|past|beyond) (?:\w+ ?)?#?(\d+|filename)\b(?! ?(?:to|through|-|am|pm|:))/.exec(
      clause.text,
    );
  const isOpen = side && (side[1] !== "from" || /\b(on|onwards?|end)\b/.test(clause.text));
  if (isOpen && named.length <= 1) return [`${/before|from/.test(side[1]) ? side[1] : "after"} ${named[0] ?? side[2]}`];
  if (named.length > 0) return named;
  const [, end, count = "1"] =
    /\b(first|last|final) (?:(\d+|\w+) )?(?:frame|sub|light|shot|exposure|one|image)/.exec(clause.text) ??
    /\b(first|last|final) (\d+|two|three|four|five)\b(?! ?(min|hour|h\b|night))/.exec(clause.text) ??
    [];
  if (end) return [`${end === "first" ? end : "last"} ${Number(count) || (quantitiesIn(clause)[0]?.value ?? 1)}`];
  const list =
    /(?<![\d.])#?\d+(?:(?:, and |, ?| and | & | to | through |-)#?\d+)*(?![\d%]|\.\d| ?(%|percent|worst|best))/.exec(
      clause.text,
    )?.[0];
  if (list) return framesIn(list);
  const places = ORDINALS.flatMap((word, index) =>
    new RegExp(`\\b${word} (frame|sub|light|one)`).test(clause.text) ? String(index + 1) : [],
  );
  const numbered = /\b(\d+)(?:st|nd|rd|th)\b/.exec(clause.text)?.slice(1) ?? places;
  return numbered.length > 0
    ? numbered
    : /\b(it|them|those|that|these|this one)\b/.test(clause.text)
      ? (memory.frames ?? [])
      : [];
}

function takeAllBack({ situation }: Asked): Action[] {
  const { steps } = situation.workflow;
  const paths = steps.flatMap(({ parameters: { exclude } }) => (Array.isArray(exclude) ? exclude.map(String) : []));
  if (paths.length === 0)
    throw new Doubt("You have left no frame out. To use one that the stack dropped by itself, name it.", [
      "Which frames were left out?",
    ]);
  return [{ kind: "take_back", frames: [...new Set(paths)] }];
}

/** A video keeps a share of its moments, where a night leaves lights out. */
function byRule({ situation, clause }: Asked, rule: Omit<FrameRule, "by">): Action[] {
  const { steps } = onBranches(
    situation,
    clause.terms.flatMap(({ branch }) => branch ?? []),
  ).workflow;
  const stack =
    steps === situation.workflow.steps ? undefined : steps.find((step) => roleOf(step, situation.modules) === "stack");
  if (!isPlanetary(situation.workflow))
    return [{ kind: "leave_out_by_rule", rule: { by: measureIn(clause), ...rule, step: stack?.id } }];
  const step = situation.workflow.steps.find(stacksMoments);
  const total = Number(step?.metrics?.frames_total);
  const share = (given: number): number => (given < 1 ? given : given / total);
  const kept = rule.keep ? share(rule.keep) : rule.worst && rule.worst < 1 ? 1 - rule.worst : Number.NaN;
  return findCure(
    [`${step?.module}.keep ${kept > 0 && kept <= 1 ? `= ${Number((100 * kept).toPrecision(3))}` : "down"}`],
    situation,
  );
}

/** A count, or under 1 a share. */
function countIn(clause: Clause): number | undefined {
  const [quantity] = quantitiesIn(clause);
  return quantity?.unit === "%" ? Math.min(0.999, quantity.value / 100) : quantity?.value || undefined;
}

function dropWorst(asked: Asked): Action[] {
  if (/\b(use|keep|stack|include) (every\w*|all)\b(?!.*\b(but|except|apart)\b)/.test(asked.clause.text))
    return takeAllBack(asked);
  const isOne = /\b(worst|\w+est) (\w+ )?(frame|sub|light|one|shot|exposure)\b/.test(asked.clause.text);
  return byRule(asked, { worst: countIn(asked.clause) ?? (isOne ? 1 : undefined) });
}

function dropByLimit(asked: Asked): Action[] | undefined {
  const { text } = asked.clause;
  const [quantity] = quantitiesIn(asked.clause);
  if (!quantity)
    throw new Lacking("What is the limit? Give it as in “drop frames with FWHM over 4”.", [
      "Leave out the blurry frames",
      "Which is the worst frame?",
    ]);
  if (quantity.unit === "%")
    throw new Doubt("Give the limit as the table of frames shows it, or keep a share.", [
      "Keep the best 90% of the frames",
    ]);
  if (/arc ?sec|\d ?["″]/.test(text))
    throw new Doubt("I measure the stars in pixels. Give the limit in those, as the table of frames shows it.");
  // For a round Gaussian star, the half-flux radius is half the FWHM.
  const limit = /eccentr|\becc\b/.test(text)
    ? Math.sqrt(Math.max(0, 1 - quantity.value ** 2))
    : /hfr/.test(text)
      ? 2 * quantity.value
      : quantity.value;
  return byRule(asked, { limit });
}

function keepShare(asked: Asked, way: "up" | "down"): Action[] {
  const { situation, clause } = asked;
  const step = situation.workflow.steps.find(stacksMoments);
  if (!step) return way === "up" ? takeAllBack(asked) : byRule(asked, { worst: FEWER_SHARE });
  const actions = findCure([`${step.module}.keep ${way}`], situation, degreeOf(clause));
  if (actions.length === 0)
    throw new Doubt(
      "The share is chosen when the workflow runs. Run it first, or give one, as in “keep the best 20%”.",
      ["Run it"],
    );
  return actions;
}

function skipCalibration({ clause, situation: { workflow, modules } }: Asked): Action[] {
  const said = clause.text.replace(/\b(dark ?flats?|flat ?darks?)\b/g, "darkflats");
  const isNamed = (port: string): boolean => new RegExp(`\\b${port.replace(/s$/, "")}(s|ses)?\\b`).test(said);
  const actions = workflow.steps
    .filter((step) => roleOf(step, modules) === "calibrate")
    .flatMap((step): Action[] => {
      const ports = (step.inputs ?? []).slice(1).map(({ name }) => name);
      const named = /\b(dark|flat|bias)/.test(said) ? ports.filter(isNamed) : ports;
      return named.length > 0 ? [{ kind: "disconnect", step, ports: named }] : [];
    });
  if (actions.length === 0) throw new Doubt("The workflow uses no such frames.");
  return actions;
}

export function aboutLeftOut({ situation }: Asked): Answer {
  const steps = situation.workflow.steps.filter(stacksMoments);
  if (steps.length === 0) {
    const used = situation.workflow.steps.map((step) => explainRecords(step, (name) => name === "frames_used"));
    return { text: paragraphs(explainLeftOut(situation.workflow), ...used) };
  }
  return {
    text: explainKeptFrames(situation),
    suggestions: ["Keep more frames", "Keep fewer frames"],
    focus: { module: steps[0].module, parameter: "keep", steps: steps.map(({ id }) => id) },
  };
}

export function aboutFrames(asked: Asked): Answer | undefined {
  const frames = framesOf(asked);
  return frames.length === 0 ? undefined : { text: "", frames, consult: (turn) => tellFrames(turn, frames) };
}

function aboutChoosing(asked: Asked): Answer {
  if (isPlanetary(asked.situation.workflow)) return aboutLeftOut(asked);
  const text =
    "Poor frames already count for less in the stack, so leaving them out gains a little sharpness and costs some depth.";
  return { text, consult: (turn) => tellSpread(turn, measureIn(asked.clause)) };
}

function aboutBest({ situation, clause }: Asked): Answer {
  const chosen = situation.workflow.steps
    .filter((step) => roleOf(step, situation.modules) === "align")
    .flatMap(({ decisions = [] }) => decisions.filter(({ parameter }) => parameter === "reference"));
  const frames = chosen.map(({ value }) => String(value));
  if (frames.length === 0) return { text: "", consult: (turn) => tellSpread(turn, measureIn(clause)) };
  return {
    text: `The best frame is the reference, on which the others are aligned. ${plain(chosen.map(({ reason }) => reason).join(" "))}`,
    frames,
    consult: (turn) => tellFrames(turn, frames),
  };
}

function named(actions: (frames: string[], asked: Asked) => Action[] | undefined): Meaning {
  return {
    ...acting(undefined, (asked) => actions(framesOf(asked), asked)),
    explain: (asked) => aboutFrames(asked) ?? aboutChoosing(asked),
  };
}

function ruled(ask: string | undefined, actions: (asked: Asked) => Action[] | undefined): Meaning {
  return { ...acting(ask, actions), explain: aboutChoosing };
}

export const FRAME_MEANINGS: Meanings = {
  leave_out: named((frames) => (frames.length > 0 ? [{ kind: "leave_out", frames }] : undefined)),
  take_back: named((frames, asked) =>
    frames.length > 0 && !/\ball \d/.test(asked.clause.text) ? [{ kind: "take_back", frames }] : takeAllBack(asked),
  ),
  reference: {
    ...named((frames) => {
      if (frames.length !== 1) throw new Lacking("Which one frame should be the reference?");
      return [{ kind: "reference", frame: frames[0] }];
    }),
    explain: (asked) => aboutFrames(asked) ?? aboutBest(asked),
  },
  drop_worst: ruled("Leave out the blurry frames", dropWorst),
  keep_best: ruled(undefined, (asked) => byRule(asked, { keep: countIn(asked.clause) })),
  drop_rule: ruled(undefined, dropByLimit),
  keep_more: ruled("Keep more frames", (asked) => keepShare(asked, "up")),
  keep_fewer: ruled("Keep fewer frames", (asked) => keepShare(asked, "down")),
  add_frames: {
    ...acting("Add more frames", ({ clause }) => {
      const folders = pathsIn(clause.typed);
      if (folders.length === 0)
        throw new Lacking(
          "Which folder are they in? Give its path, in quotation marks if it has spaces, or use **Add frames** above the workflow.",
        );
      return folders.map((folder) => ({ kind: "add_frames", folder }));
    }),
    explain: () => ({
      text: "More lights, also of another night, and darks, flats or bias frames can be added at any time. Give me the folder, as in “add the frames in ~/astro/darks”, and they are sorted and matched.",
    }),
  },
  skip_calibration: {
    ...acting(undefined, skipCalibration),
    explain: ({ situation }) => ({
      text: FACTS.integration(situation),
      consult: (turn) => tellKinds(turn, ["darks", "flats"]),
    }),
  },
  drop_time: {
    read(asked) {
      const [frames, { text, instead }] = [framesOf(asked), loadUnavailable().drop_time];
      const isPlace =
        /^(first|last|after|before|from) /.test(frames[0] ?? "") && !/\b(only|just|keep|use)\b/.test(asked.clause.text);
      return isPlace ? { actions: [{ kind: "leave_out", frames }] } : { answer: { text, suggestions: instead } };
    },
  },
  left_out: answering("Which frames were left out?", aboutLeftOut),
  frame: answering(undefined, aboutFrames),
  worst_frame: answering("Which is the worst frame?", ({ clause }) => ({ text: "", rankFramesBy: measureIn(clause) })),
  best_frame: answering("Which is the best frame?", aboutBest),
};
