// The English that the built-in assistant knows by itself. Every other word comes from the module declarations.

export const KEYWORDS = {
  add: "add, insert, append, put back, bring back",
  another: "another, second, extra",
  remove: "remove, delete, drop, get rid of, take out, take away, ditch",
  on: "on, enable, activate, re-enable, true",
  off: "off, disable, deactivate, skip, bypass, false",
  run: "run, rerun, re-run, execute, retry, try again",
  /** Means run only where nothing else is asked: "start using median" is an edit. */
  go: "go, go ahead, start, begin, process, resume, continue",
  reset: "reset, default, defaults",
  up: "increase, raise, up, higher, more, bigger, larger, boost, bump",
  down: "decrease, lower, reduce, down, less, fewer, smaller",
  slightly: "slightly, bit, little, touch, tad, somewhat",
  greatly: "much, lot, far, way",
  by: "by",
  from: "from",
  after: "after",
  instead: "instead of, rather than",
  percent: "%, percent",
  undo: "undo, redo, revert, go back",
  stop: "stop, cancel, abort, halt",
  not:
    "not, no, never, don't, dont, doesn't, didn't, won't, can't, cannot, shouldn't, wouldn't, isn't, " +
    "without, neither, nor, avoid, except",
  /** Ends a clause. */
  and: "and, then, but, ;",
  /** Ends a sentence. */
  period: "., !",
  query: "?",
  filler:
    "a, an, the, it, its, this, that, them, my, our, me, please, just, now, also, again, instead, back, " +
    "to, for, of, in, at, as, with, into, use, using, set, change, switch, turn, make, try, do, apply, pick, choose, " +
    "give, i want, i need, i prefer, i'd like, i would like, let's, lets, let us, ok, okay, thanks, thank you, actually, " +
    "step, steps, value, file, workflow, pipeline, job, everything, all, whole, thing, frames, subs, lights, " +
    "image, images, picture, photo, result, final, go ahead and, go with, go for",
};
export type Keyword = keyof typeof KEYWORDS;

export const NUMBER_WORDS = "zero one two three four five six seven eight nine ten".split(" ");

/** Opens a request that only has the form of a question. */
export const POLITE_OPENING = /^(please,? )?((can|could) you|(would|will) you please)( please)? /i;

export const QUESTION_OPENING =
  /^((and|but|so|ok|okay|please),? )*(why|what|whats|how|which|when|where|who|is|are|was|were|does|did|do (i|we|you)|has|have|should|shall|would|will|can|could|may|explain|describe|tell|show|view|list|analy[sz]e|help|status|progress)\b/i;

/** Closes a request without taking it back. */
export const DO_NOT_RUN_YET = /[,.;]? (but |and )?(please )?(don'?t|do not) (re)?run( it| anything)?( yet)?[.!]?$/i;

export const AGREEMENT = /^(yes|yep|yeah|sure|do it)(,? please)?[.!]?$/i;
export const GREETING = /^(hi|hello|hey|good (morning|evening))( there)?[.!]?$/i;
export const THANKS = /^((ok|okay|great|nice|good|perfect|cool|thanks|thank you)[ ,.!]*)+$/i;
