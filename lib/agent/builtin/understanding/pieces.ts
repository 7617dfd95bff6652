// Cuts a message where the model finds that it says more than one thing.
import { allMeanings } from "../meanings/all";
import type { Vocabulary } from "../vocabulary";
import { type Clause, readClause } from "./clause";
import { featuresOf } from "./features";
import { type Guess, guessMeaning, SEVERAL } from "./network";

export type Piece = { clause: Clause; guess: Guess };

const JOINT =
  /(?:[.!?;](?=\s)|,(?!\d)|\n|\s[-–—&+]\s|\s(?=(?:and|but|then|also|plus)\s))(?:\s*\b(?:and|but|then|also|plus)\b)*\s*/gi;
const MOST_JOINTS = 8;
const LONGEST_MESSAGE = 1000;
const SURE_ORDER = 0.75;
const LIKELY_SEVERAL = 0.4;

function chanceOfSeveral({ guess }: Piece): number {
  return guess.meanings.find(({ name }) => name === SEVERAL)?.chance ?? 0;
}

/** Halves that each surely ask for something else are two requests, whatever the whole looks like. */
function areTwoOrders(halves: Piece[]): boolean {
  const [first, second] = halves.map(({ guess }) => guess.meanings[0].name);
  const isOrder = ({
    clause,
    guess: {
      meanings: [{ name, chance }],
      moods,
    },
  }: Piece): boolean =>
    chance * moods.request > SURE_ORDER &&
    !allMeanings()[name]?.isHarmless &&
    !/^(yes|no|again|overshot)$/.test(name) &&
    (clause.terms.length > 1 || name === "run");
  return first !== second && halves.every(isOrder);
}

export function cutMessage(typed: string, vocabulary: Vocabulary): Piece[] {
  const known = new Map<string, Piece>();
  function pieceOf(text: string): Piece {
    const clause = known.get(text)?.clause ?? readClause(text, vocabulary);
    const piece = known.get(text) ?? { clause, guess: guessMeaning(featuresOf(clause)) };
    known.set(text, piece);
    return piece;
  }
  function cut(text: string): Piece[] {
    const whole = pieceOf(text);
    if (whole.guess.meanings[0].name === "compare") return [whole];
    const cuts = [...text.matchAll(JOINT)]
      .slice(0, MOST_JOINTS)
      .map(({ 0: joint, index }) => [text.slice(0, index + Number(joint[0] === "?")), text.slice(index + joint.length)])
      .filter((halves) => halves.every((half) => /[\p{L}\d]/u.test(half)))
      // The last word of "it looks harsh and fake" is part of the complaint.
      .filter(([first, second]) => /\s/.test(second.trim()) || pieceOf(first).guess.moods.complaint < 0.5)
      .map((halves) => ({
        halves,
        sure: halves.reduce((all, half) => all * pieceOf(half).guess.meanings[0].chance, 1),
      }))
      .sort((a, b) => b.sure - a.sure);
    const best = whole.guess.meanings.find(({ name }) => name !== SEVERAL)?.chance ?? 0;
    const isSeveral = chanceOfSeveral(whole) >= LIKELY_SEVERAL && cuts[0]?.sure > best / 2;
    const chosen = isSeveral
      ? cuts[0]
      : cuts.find(({ halves }) => whole.guess.moods.remark < 0.5 && areTwoOrders(halves.map(pieceOf)));
    return chosen ? chosen.halves.flatMap(cut) : [whole];
  }
  return cut(typed.slice(0, LONGEST_MESSAGE));
}
