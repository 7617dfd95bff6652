import { z } from "zod";
import type { Card } from "../formats/image";
import { saturate } from "../imaging/colour";
import { rounded } from "../imaging/statistics";
import { applyTone, curveThrough } from "../imaging/tone";
import { WHOLE_RANGE } from "../imaging/transfer";
import { defineFilter } from "./filters/define";
import { choiceParameter, numberParameter } from "./parameters";
import { surveyPicture } from "./subject/curve";

const STAR_SHARE_KEYWORD = "LOOKSTAR";

/** The sky, and the parts that lie these shares of the way from it to white. */
const MARKS = [0, 0.12, 0.35, 0.7];
/** `moves` is how far each mark is raised. `stars` multiplies the automatic strength of stars that are put back later. */
const LOOKS = {
  vivid: { moves: [-0.02, -0.015, 0.07, 0.08], colour: 1.3, stars: 1.1 },
  deep: { moves: [0.01, 0.09, 0.12, 0.04], colour: 1.05, stars: 0.65 },
  soft: { moves: [0.03, 0.025, -0.025, -0.07], colour: 0.75, stars: 0.7 },
};

export function starShareOf(cards: readonly Card[]): number {
  return Number(cards.findLast(({ keyword }) => keyword === STAR_SHARE_KEYWORD)?.value) || 1;
}

export const look = defineFilter({
  name: "look",
  title: "Overall look",
  summary: "Gives the picture a character in one choice: natural, vivid, deep or soft.",
  version: 1,
  synonyms: ["style", "preset"],
  position: 76,
  subjects: ["deep_sky"],
  needs: { data: "stretched" },
  gallery: "look",
  example: "Give it the vivid look",
  outputs: [{ name: "styled", path: "processed/styled.fits" }],
  parameters: z.strictObject({
    look: choiceParameter({
      label: "Look",
      help: "Natural changes nothing; vivid adds contrast and colour; deep lifts the faintest light; soft is gentle and pale.",
      choices: { natural: [], vivid: ["punchy", "bold"], deep: [], soft: ["pastel", "dreamy"] },
      default: "natural",
    }),
    amount: numberParameter({
      label: "Amount",
      help: "How strongly the look is applied.",
      min: 0,
      max: 1.5,
      default: 1,
    }),
  }),
  plan(_image, { look: name, amount }, context) {
    if (name === "natural" || amount === 0) return null;
    const { moves, colour, stars } = LOOKS[name];
    const sky = Math.max(0.02, Math.min(0.6, surveyPicture(context).sky));
    const points = MARKS.map((mark, index): [number, number] => {
      const level = sky + mark * (1 - sky);
      return [level, Math.max(level / 2, level + amount * moves[index] * (1 - sky))];
    });
    context.setCard?.({ keyword: STAR_SHARE_KEYWORD, value: rounded(stars ** amount, 2), comment: "For the stars" });
    return { curve: curveThrough([[0, 0], ...points, [1, 1]]), colour: colour ** amount, sky: points[0][1] };
  },
  render(tile, { curve, colour, sky }) {
    const toned = applyTone(tile, [WHOLE_RANGE, WHOLE_RANGE, WHOLE_RANGE], curve, 1);
    return tile.planes === 3 ? saturate(toned, colour, sky + 0.01, sky + 0.1) : toned;
  },
});
