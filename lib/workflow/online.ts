// Settings that send something off this computer. Only the user turns them on, on the step's card.
import { NoxaraError } from "../errors";
import { describeModule } from "../modules/module";
import { findModule } from "../modules/registry";
import type { Step } from "./schema";

/** The names of those that the step has on. */
function onlineSettings({ module, parameters }: Step): string[] {
  const found = findModule(module);
  const declared = found ? describeModule(found).parameters : [];
  return declared.filter(({ name, online }) => online && parameters[name] === true).map(({ name }) => name);
}

export function takenOffline(step: Step): Step {
  const online = onlineSettings(step);
  return {
    ...step,
    parameters: Object.fromEntries(Object.entries(step.parameters).filter(([name]) => !online.includes(name))),
  };
}

/** For an agent's edit or trial. */
export function refuseGoingOnline(before: Step[], after: Step[]): void {
  const allowed = before.flatMap(onlineSettings);
  const name = after.flatMap(onlineSettings).find((each) => !allowed.includes(each));
  if (name)
    throw new NoxaraError(
      "forbidden",
      `${name} sends data off this computer, so only the user can turn it on, on the step's card.`,
    );
}
