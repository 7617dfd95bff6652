// Requests with a fixed form: undo, redo, cancel, and those that name frames, whose names are no words.
import { anyOf, NUMBER_WORDS } from "./grammar";
import { type Action, Doubt } from "./intent";

const LONGEST_RANGE = 500;
const NOUN = "(?:the )?(?:(?:light )?frames?|subs?|lights?|files?|exposures?|images?)(?: numbers?| no\\.?)? ?";
const NAME = `["“']?#?[\\w.+-]*\\d[\\w.+-]*["”']?`;
const FILE = `["“']?(?:(?!step_)[\\w.+-]*_[\\w.+-]*\\d[\\w.+-]*|[\\w.+-]+\\.(?:fits?|fts|xisf))["”']?`;
const FRAMES = `(?<frames>(?:${NOUN}${NAME}|${FILE})(?:(?:, and |, ?| and | & | to | through )(?:${NOUN})?${NAME})*)`;
const COUNT = `(?:\\d+|${NUMBER_WORDS.join("|")})`;
const DROP = anyOf(
  "leave out, drop, exclude, remove, reject, skip, discard, ignore, ditch, toss(?: out)?, throw (?:out|away), take out, get rid of, delete",
);
const PLACE = "(?: (?:from|of|in|into|to) the stack)?";
const LAST =
  "(?: (?:that|it|this|(?:the|my|your|that) (?:last |previous )?(?:(?<count>\\w+) )??(?:changes?|edits?|one|thing)|last (?:change|edit)|what you (?:just )?did))?(?: again| (?<twice>twice))?";

function form(pattern: string): RegExp {
  return new RegExp(`(?<=^|, | and )(?:${pattern})(?=$|, | and )`, "i");
}

function countIn(text: string | undefined): number | undefined {
  const count = NUMBER_WORDS.includes(text ?? "") ? NUMBER_WORDS.indexOf(text ?? "") : Number(text);
  return count > 0 ? count : undefined;
}

export function framesIn(list: string): string[] {
  const bare = list.replace(new RegExp(`\\b${NOUN}(?=[\\s#\\d"“'])|\\b${NOUN}(?<= )|["“”'#]`, "gi"), "");
  return bare.split(/, and |, ?| and | & /).flatMap((item) => {
    const [, first, last] = (/^(\d+)(?: to | through |-)(\d+)$/.exec(item.trim()) ?? []).map(Number);
    if (last === undefined) return [item.trim()];
    if (last < first || last - first > LONGEST_RANGE)
      throw new Doubt(`I cannot read ${first} to ${last} as a range of frames.`);
    return Array.from({ length: last - first + 1 }, (_, index) => String(first + index));
  });
}

/** The frames that a question names. */
export function framesNamedIn(text: string): string[] {
  const list = new RegExp(FRAMES, "i").exec(text)?.[0];
  return list ? framesIn(list) : [];
}

type Groups = Record<string, string | undefined>;
const leaveOut = ({ frames = "" }: Groups): Action => ({ kind: "leave_out", frames: framesIn(frames) });
const takeBack = ({ frames = "" }: Groups): Action => ({ kind: "take_back", frames: framesIn(frames) });
const reference = ({ frames = "" }: Groups): Action => {
  const [frame, ...others] = framesIn(frames);
  if (others.length > 0) throw new Doubt("Only one frame can be the reference.");
  return { kind: "reference", frame };
};
const times = ({ count, twice }: Groups): number | undefined => (twice ? 2 : countIn(count));

const FORMS: [RegExp, (groups: Groups) => Action][] = [
  [form(`(?:undo|revert|roll back|reverse)${LAST}`), (groups) => ({ kind: "undo", times: times(groups) })],
  [
    form(
      "go back(?: to (?:how|the way|what) (?:it was|we had)(?: before)?)?|(?:put|change|take|set|switch|roll|bring) (?:it|that) back(?: (?:to )?(?:how|the way|as) it was)?|scratch that|ctrl.z",
    ),
    () => ({ kind: "undo" }),
  ],
  [form(`redo${LAST}`), (groups) => ({ kind: "redo", times: times(groups) })],
  [
    form(
      "(?:stop|cancel|abort|halt|kill)(?: (?:it|that|everything|running|processing|stacking|(?:the|this) (?:current )?(?:run|job|workflow|processing)))?(?: now)?",
    ),
    () => ({ kind: "cancel" }),
  ],
  [
    form(
      `${DROP} the (?:(?<count>${COUNT}) )?(?:worst|blurriest|softest)(?: (?<late>${COUNT}))?(?: (?:frames?|subs?|lights?))?${PLACE}`,
    ),
    ({ count, late }) => ({ kind: "leave_out_worst", count: countIn(count ?? late) ?? 1 }),
  ],
  [form(`${DROP} ${FRAMES}${PLACE}`), leaveOut],
  [form(`(?:leave|take|throw|kick) ${FRAMES} out${PLACE}`), leaveOut],
  [
    form(
      `(?:(?:take|put|bring|add) back|re-?include|include|keep|restore) ${FRAMES}(?: again| after all| back)?${PLACE}`,
    ),
    takeBack,
  ],
  [form(`(?:take|put|bring|add) ${FRAMES} back(?: in)?${PLACE}`), takeBack],
  [
    form(`(?:use|make|set|take|pick) ${FRAMES} (?:as |for )?(?:the |my )?(?:alignment )?ref(?:erence)?(?: frame)?`),
    reference,
  ],
  [
    form(
      `(?:(?:(?:set|change|switch) )?(?:the )?reference(?: frame)?(?: to|:| =)?|(?:align|register)(?: everything| them| all)? (?:to|on|onto|against)) ${FRAMES}`,
    ),
    reference,
  ],
];

/** The orders in some clauses, and the text that is left for the vocabulary. */
export function takeOrders(clauses: string[]): { orders: Action[]; rest: string } {
  let rest = clauses.join(", ");
  const orders: Action[] = [];
  for (const [pattern, read] of FORMS) {
    for (let match = pattern.exec(rest); match; match = pattern.exec(rest)) {
      orders.push(read(match.groups ?? {}));
      rest = rest.replace(pattern, "");
    }
  }
  return { orders, rest };
}
