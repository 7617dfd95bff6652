// The faults that show over time. Nothing here reads a file, so it can be asked again as each light arrives.
import { median, rounded } from "../../imaging/statistics";
import { joinLabels, type Part } from "../verdict";
import { checkDither } from "./dither";
import { type Light, nightsOf, sessionsOf } from "./session";
import { checkSharpness } from "./sharpness";
import { checkMoon } from "./sky";
import { checkTrailing } from "./trailing";
import { checkTransparency, dimmedLights } from "./transparency";

function judgeSession(session: Light[], patternShare: number): Part["verdicts"] {
  const dimmed = dimmedLights(session);
  return {
    ...checkTransparency(session),
    moonrise: checkMoon(session, dimmed),
    ...checkSharpness(session, dimmed),
    trailing: checkTrailing(session),
    ...checkDither(session, patternShare),
  };
}

/** The date on which a light's night began, in UTC. Empty if there is only one night. */
export function nightLabel(light: Light, nights: Light[][]): string {
  if (nights.length < 2) return "";
  const timeMs = nights.find((night) => night.some(({ path }) => path === light.path))?.[0].timeMs;
  return timeMs ? new Date(timeMs).toISOString().slice(0, 10) : "undated";
}

/** The verdicts on each session among one stack's lights. `checkDither` explains `patternShare`. */
export function judgeNights(lights: Light[], patternShare: number = Number.NaN): Part[] {
  const nights = nightsOf(lights);
  return nights.flatMap((night) =>
    sessionsOf(night).map((session, _, sessions) => {
      const seconds = median(session.map(({ exposureSeconds }) => exposureSeconds));
      const exposure = sessions.length < 2 ? "" : seconds ? `${rounded(seconds)} s frames` : "untimed frames";
      const label = joinLabels(nightLabel(night[0], nights), exposure);
      return { label, lights: session.length, verdicts: judgeSession(session, patternShare) };
    }),
  );
}
