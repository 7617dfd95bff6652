// The English that the built-in assistant knows by itself. Every other word comes from the module declarations.

export const KEYWORDS = {
  add: "add, insert, append, put back, bring back, put in, throw in",
  another: "another, second, extra",
  remove: "remove, delete, drop, get rid of, take out, take away, ditch, lose, scrap, cut out",
  move: "move, shift",
  on: "on, enable, activate, re-enable, reenable, true",
  off: "off, disable, deactivate, skip, bypass, false, omit, leave out",
  run: "run, rerun, re-run, execute, retry, try again, restack, reprocess, kick off, kick it off, fire it up, launch",
  /** Means run only where nothing else is asked: "start using median" is an edit. */
  go: "go, go ahead, start, begin, process, processing, resume, continue, proceed",
  reset: "reset, default, defaults, restore",
  up: "increase, raise, up, higher, more, bigger, larger, boost, bump, crank, lift, enhance, too little, too few, too low, not enough",
  down: "decrease, lower, reduce, down, less, fewer, smaller, ease off, back off, dial back, tone down, cut, too much, too many, too high",
  double: "double, twice",
  halve: "halve, half",
  slightly: "slightly, bit, little, touch, tad, somewhat, notch, smidge, hair, tiny, marginally, shade",
  greatly: "much, lot, lots, far, way, significantly, considerably, loads",
  by: "by",
  from: "from",
  after: "after, behind",
  before: "before, ahead of, in front of",
  every: "all, both, every, each, everywhere",
  instead: "instead of, rather than, in place of",
  percent: "%, percent",
  not:
    "not, no, never, don't, dont, doesn't, didn't, won't, can't, cannot, shouldn't, wouldn't, isn't, " +
    "neither, nor, avoid, except, stop, cancel, undo",
  /** Ends a clause. */
  and: "and, then, but, plus, ;",
  /** Ends a sentence. */
  period: "., !",
  filler:
    "a, an, any, the, it, its, this, that, them, em, these, those, my, our, me, us, just, now, also, again, instead, back, only, " +
    "to, for, of, in, at, as, with, into, use, using, set, change, switch, turn, make, try, do, apply, pick, choose, " +
    "give, get, put, take, bring, dial, push, nudge, select, swap, adjust, update, some, even, still, over, " +
    "step, steps, value, setting, settings, file, workflow, pipeline, job, everything, whole, thing, frames, subs, lights, " +
    "image, images, picture, photo, pic, result, final, go ahead and, go with, go for, go back to, go to, revert, " +
    "channel, filter, branch, master, data, mode, option, level, amount, look, overall, about, around, combine, copy, version, " +
    "be, simple, plain, basic, straight, ordinary, regular, standard, classic, proper, good old, treat, tone, tweak, " +
    "alter, modify, edit, configure, parameter, param, technique, approach, type, based, your, via, through, used, equal to",
};
export type Keyword = keyof typeof KEYWORDS;

export const NUMBER_WORDS = "zero one two three four five six seven eight nine ten".split(" ");

/** A pattern for any of the comma-separated alternatives, which may be patterns themselves. */
export function anyOf(list: string): string {
  return `(?:${list.split(", ").join("|")})`;
}

/** Words that change nothing about what is asked, wherever they stand. */
export const COURTESY = new RegExp(
  `\\b${anyOf(
    "(?:good )?(?:morning|evening|afternoon)(?=[,.!]|$), good (?:morning|evening|afternoon), (?:hi|hello|hey)(?: there)?, hiya, yo, dear assistant, please, pls, plz, kindly, " +
      "(?:many )?thanks(?: a lot| so much| in advance| again)?, thank you(?: (?:very|so) much)?, thx, ty, cheers, mate, " +
      "buddy, dude, sorry, oops, whoops, ugh, wow, lol, h+m+, u+m+, u+h+, oh, ah, ok(?:ay)?, alright, all right, actually, maybe, " +
      "perhaps, possibly, really, simply, quickly, honestly, definitely, anyway, this time(?: a?round)?, for (?:now|me|a change), " +
      "right (?:now|away), from now on, as well, a (?:go|try|shot), for this one, on second thoughts?, if (?:you (?:can|could|would|don't mind)|possible), " +
      "when you (?:can|get a chance), when (?:you're |it's )?done, afterwards, after that, (?:that )?would be (?:great|nice|lovely), never ?mind(?=\\W+(?:undo|revert)), " +
      "i (?:think|guess|reckon|feel like|mean|meant), kind of, kinda, sort of, btw, by the way",
  )}\\b(?![-_'])`,
  "gi",
);

/** Opens a request that may have the form of a question or a wish. */
export const REQUEST_OPENING = new RegExp(
  `^${anyOf(
    "(?:can|could) (?:you|u|we)(?: be so kind as to)?, (?:can|could|may) i (?:have|get), (?:would|will) you(?: mind| be able to| be so kind as to)?(?! (?:recommend|suggest|say|advise|use|pick|choose|go|prefer|ever|rather)), " +
      "i(?:'d| would| should) (?:be (?:grateful|glad)|appreciate it|like it)(?: if you (?:would|could))?, (?:i'm|i am) (?:going|ready) to, feel free to, " +
      "i was wondering if (?:you|we) could, (?:it would|it'd) be (?:great|nice|good) (?:if (?:you|we) could|to), any chance (?:you|we) (?:could|can), " +
      "(?:i|we)(?:'d| would) (?:like|love|prefer|rather)(?: you)?(?: to)?, id like(?: to)?, (?:i|we) (?:want|need|prefer|wanna)(?: you)?(?: to)?, " +
      "let'?s, let us, we should, you can, time to, gimme, needs?, (?:it|this) needs",
  )}\\s+`,
  "i",
);

export const QUESTION_OPENING = new RegExp(
  `^${anyOf(
    "why, what, whats, how, hows, which, when, where, who, is, are, was, were, does, did, do (?:i|we|you), has, have (?:i|we|you), " +
      "should, shall, would, will, can, could, may, explain, describe, tell, show, view, list, see, know, understand, " +
      "let me see, analy[sz]e, help, status, progress, compare, recommend, suggest, any",
  )}\\b`,
  "i",
);

/** Whatever else such a message holds, it is not the user's own order for now. */
export const NOT_AN_ORDER = new RegExp(
  `\\b${anyOf(
    "if, unless, whether, suppose, supposing, imagine, hypothetically, in theory, might, wonder(?:ing)?, considering, thinking, " +
      "said, says?, told, tells, heard, read, recommend(?:s|ed), suggest(?:s|ed), according, later, tomorrow, next time, " +
      "some ?day, usually, normally, used to, kidding, joking, never ?mind, wait, hold on, or",
  )}\\b`,
  "i",
);

/** A clause that tells how things are. */
export const REMARK = new RegExp(
  `^(?:i|i'm|i've|we|it|it's|its|this|that|that's|there|there's|they|everything|looks?|looking)\\b|` +
    `\\b(?:is|are|was|were|has|have|had|looks|looked|seems?|works|worked|sucks|gave|gives)\\b`,
  "i",
);

/** The reason for a request, up to the clause's end. */
export const REASON =
  /\s(?:because|since|cos|cause|so that|so (?:i|we|it|the)|as (?:i|it|there)|in order to|to (?:see|get rid|kill|remove|deal|avoid|help|compare|check)|and see)\b.*$/i;

/** A clause that asks for something to stay as it is. */
export const KEEP =
  /^(?:(?:don'?t|do not) (?:touch|change|alter)\b.*|without (?:touching|changing)\b.*|(?:leave|keep) .*(?:alone|as is|as it is|as they are|the same|unchanged|untouched))$/i;

export const DO_NOT_RUN =
  /^(?:(?:don'?t|do not|no need to) (?:re-?)?(?:run|start)|without (?:re-?)?running)(?: it| anything)?(?: just)?(?: yet)?$/i;
/** "Wow, much brighter" tells what the user sees. */
export const PRAISE =
  /\b(?:wow|whoa|ah|oh|nice|great|perfect|thanks|thank you|cool|good|yes|better)\W+(?:(?:so )?much|way|a lot|far) (?:\w+er|more \w+|less \w+)(?: now| already)?\W*$|^\W*(?:much |way )?\w+er already\W*$/i;
export const APPROVAL =
  /^(?:(?:very |much |so )?(?:great|nice|good|perfect|cool|awesome|lovely|excellent|beautiful|fine|better)(?: job| work)?|right|well|so|now|yes|yeah|yep|sure|love it|love this|(?:that|it|this)(?:'s| is| looks) (?:great|good|perfect|better))$/i;
