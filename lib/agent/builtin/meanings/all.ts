// Every meaning that the model can give a clause. training/chat/phrases has the phrases for each name.

import { tellCraft } from "../../knowledge/craft";
import { type CraftEntry, loadCraft, loadUnavailable } from "../../knowledge/entries";
import { FACTS } from "../../knowledge/facts";
import { tellKinds } from "../consult";
import { paragraphs } from "../explain";
import { COLOUR_MEANINGS } from "./colours";
import { CONVERSATION_MEANINGS } from "./conversation";
import { FILE_MEANINGS } from "./files";
import { FRAME_MEANINGS } from "./frames";
import { FRAMING_MEANINGS } from "./framing";
import { answering, type Meaning, type Meanings, mapEntries } from "./meaning";
import { NIGHT_MEANINGS } from "./night";
import { PROJECT_MEANINGS } from "./project";
import { SKY_MEANINGS } from "./sky";
import { STEP_MEANINGS } from "./steps";
import { wishMeanings } from "./wishes";

function craftMeaning(entry: CraftEntry): Meaning {
  const { ask, night, step, facts } = entry;
  return answering(ask, ({ situation }) => ({
    text: tellCraft(entry, situation),
    topic: night ?? step ?? facts,
    consult: night && situation.workflow.status === "completed" ? (turn) => tellKinds(turn, [night]) : undefined,
  }));
}

let meanings: Meanings | undefined;

export function allMeanings(): Meanings {
  meanings ??= {
    ...wishMeanings(),
    ...COLOUR_MEANINGS,
    ...FRAMING_MEANINGS,
    ...FILE_MEANINGS,
    ...STEP_MEANINGS,
    ...CONVERSATION_MEANINGS,
    ...PROJECT_MEANINGS,
    ...NIGHT_MEANINGS,
    ...SKY_MEANINGS,
    ...mapEntries(loadCraft(), craftMeaning, "craft_"),
    ...mapEntries(loadUnavailable(), ({ ask, text, facts, instead }) =>
      answering(ask, ({ situation }) => ({
        text: paragraphs(text, facts && FACTS[facts](situation)),
        suggestions: instead,
        topic: facts,
        isUnsure: !ask,
      })),
    ),
    ...FRAME_MEANINGS,
  };
  return meanings;
}
