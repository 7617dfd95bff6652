// The few English words that are read exactly: those of amounts and places. What a clause asks for is the model's to say.

export const KEYWORDS = {
  double: "double, twice",
  halve: "halve, half",
  slightly:
    "slightly, bit, little, touch, tad, somewhat, notch, smidge, hair, tiny, marginally, shade, gentle, gently, subtly",
  greatly: "much, lot, lots, far, way, significantly, considerably, loads, massively, heavily",
  by: "by",
  from: "from",
  after: "after, behind, following",
  before: "before, ahead of, in front of, prior to",
  every: "all, both, every, each, everywhere",
  instead: "instead of, rather than, in place of, not",
  percent: "%, percent, per cent",
  /** Ends a clause. */
  and: "and, then, but, plus, ;",
  /** Ends a sentence. */
  period: "., !",
};

/** What the model has found a clause to ask of the step or setting that it names. */
export type Operation = "set" | "up" | "down" | "on" | "off" | "add" | "another" | "remove" | "move" | "reset";
export type Keyword = keyof typeof KEYWORDS | Operation;

export const NUMBER_WORDS = "zero one two three four five six seven eight nine ten".split(" ");
