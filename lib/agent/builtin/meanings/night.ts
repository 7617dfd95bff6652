// Questions about how the night went, answered by its diagnosis.

import { KIND_TITLES, KINDS, type Kind } from "../../../diagnosis/schema";
import type { Situation } from "../../context";
import { FACTS } from "../../knowledge/facts";
import { tellKinds, tellOutlook } from "../consult";
import { stemsOf } from "../words";
import { answering, type Meaning, type Meanings } from "./meaning";

/** `lead` comes before the figures. */
function checking(ask: string, kinds: Kind[], lead: (situation: Situation) => string = () => ""): Meaning {
  return answering(ask, ({ clause, situation }) => {
    // "Is my focus or tilt off?" asks about both.
    const said = /\b(or|and)\b/.test(clause.text) ? stemsOf(clause.text) : [];
    const named = KINDS.filter((kind) =>
      said.includes(stemsOf(KIND_TITLES[kind].replace(/^(No|Field|Short) /, ""))[0]),
    );
    return { text: lead(situation), topic: kinds[0], consult: (turn) => tellKinds(turn, [...kinds, ...named]) };
  });
}

const DUST =
  "Dark rings and blots are the shadows of dust near the sensor. Flats remove them, and no finishing step can.";

const NO_FLATS =
  "This project has no flats. They are worth taking, since nothing else removes dust shadows and vignetting: about 25, before you turn the camera or change the focus.";
const NO_DARKS =
  "This project has no darks. They are worth taking if the camera is uncooled or has amp glow, or if you did not dither: about 20, at the lights' exposure, gain and temperature. They can be taken later and added. Meanwhile, hot pixels are found in the lights themselves.";

export const NIGHT_MEANINGS: Meanings = {
  cloud: checking("Were there clouds?", ["cloud"]),
  dew: checking("Was there dew?", ["dew"]),
  moon: checking("Did the Moon brighten the sky?", ["moonrise"]),
  focus: checking("Did the focus drift?", ["focus_drift"]),
  tracking: checking("How was the tracking?", ["trailing", "wind"]),
  optics: checking("Is there tilt or coma?", ["tilt", "curvature"]),
  dither: checking("Is there walking noise?", ["walking_noise", "no_dither"]),
  dust: checking("Is there dust?", ["dust", "flats"], () => DUST),
  flats: checking("Are the flats working?", ["flats", "vignetting", "dust"], ({ project }) =>
    project.file_summary?.flats ? "" : NO_FLATS,
  ),
  darks: checking("Are the darks right?", ["darks"], ({ project }) => (project.file_summary?.darks ? "" : NO_DARKS)),
  exposure: checking("Were the exposures the right length?", ["saturation", "short_exposure"]),
  sampling: checking("Is the sampling right?", ["sampling"]),
  more_hours: answering("What would more hours give?", ({ situation }) => ({
    text: FACTS.integration(situation),
    topic: "outlook",
    consult: tellOutlook,
  })),
  which_filter: answering("Which filter needs more time?", ({ situation }) => ({
    text: FACTS.integration(situation),
    topic: "outlook",
    consult: tellOutlook,
  })),
};
