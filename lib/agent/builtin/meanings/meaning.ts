// A meaning is one of the things that the model can find a clause to say. Its reader works out, exactly, what follows.
import type { Situation } from "../../context";
import type { Action, Answer } from "../intent";
import type { Memory } from "../memory";
import type { ReviewRequest } from "../review-requests";
import type { Clause } from "../understanding/clause";

export type Reading = { actions: Action[] } | { answer: Answer } | { review: ReviewRequest };

export type Asked = { clause: Clause; situation: Situation; memory: Memory };

export type Meaning = {
  /** The words of its button. A message of just these words has this meaning, whatever the model says. */
  ask?: string;
  /** It changes nothing, so it is answered in any mood. */
  isHarmless?: boolean;
  /** It is said of whichever step or setting the clause names, so it serves modules that have no phrases. */
  isGeneral?: boolean;
  /** Undefined where the clause lacks what this meaning needs. Throws a Doubt to ask for something. */
  read(asked: Asked): Reading | undefined;
  /** The answer when the clause only asks about it. */
  explain?(asked: Asked): Answer;
};

export type Meanings = Record<string, Meaning>;

export function answering(ask: string | undefined, answer: (asked: Asked) => Answer | undefined): Meaning {
  function read(asked: Asked): Reading | undefined {
    const given = answer(asked);
    return given && { answer: given };
  }
  return { ask, isHarmless: true, read };
}

export function acting(ask: string | undefined, actions: (asked: Asked) => Action[] | undefined): Meaning {
  function read(asked: Asked): Reading | undefined {
    const given = actions(asked);
    return given?.length ? { actions: given } : undefined;
  }
  return { ask, read };
}

export function mapEntries<Entry>(
  entries: Record<string, Entry>,
  meaning: (entry: Entry) => Meaning,
  prefix: string = "",
): Meanings {
  return Object.fromEntries(Object.entries(entries).map(([name, entry]) => [prefix + name, meaning(entry)]));
}
