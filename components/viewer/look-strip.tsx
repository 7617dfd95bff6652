import { type ReactNode, useRef } from "react";
import { useRunning, useSession, useWorkflow } from "../../lib/client/session";
import { useAction } from "../../lib/client/use-action";
import { pictureRoute, pixelsUrl } from "../../lib/client/viewer-api";
import { finishingChain, trialOf } from "../../lib/client/viewer-source";
import type { Step } from "../../lib/workflow/schema";
import { Notice } from "../ui/notice";
import { Picture } from "../ui/picture";

/** The picture in view in each of its looks, side by side. A click is one edit, and runs it. */
export function LookStrip({ shown, steps }: { shown: Step; steps: Step[] }): ReactNode {
  const { project, modules, workflow } = useSession();
  const running = useRunning();
  const isInvalid = useWorkflow((state) => state.problems.some(({ severity }) => severity === "error"));
  const { busy, error, run } = useAction();
  const pictures = useRef<Record<string, string>>({});
  const module = modules.find(({ gallery }) => gallery);
  // While a look is being run, the picture in view is an earlier step's.
  const chain = steps
    .map((last) => finishingChain(last, steps, modules))
    .findLast((each) => each.includes(shown) && (running || each.at(-1) === shown));
  const step = chain?.findLast((each) => each.module === module?.name);
  const parameter = module?.parameters.find(({ name }) => name === module.gallery);
  if (!chain || !step?.key || !parameter) return null;

  const looks = Object.keys(parameter.choices ?? {});
  const isDue = chain.slice(0, chain.indexOf(step)).some(({ status }) => status !== "completed");
  // Until the steps before it have run again, the last pictures stay up.
  for (const look of isDue || running ? [] : looks) {
    const draft = { step_id: step.id, parameters: { [parameter.name]: look } };
    const file = trialOf(chain, chain.indexOf(step), draft, { steps, modules });
    if (file) pictures.current[look] = pixelsUrl(pictureRoute(project.id, file, true), "preview");
  }
  const pick = (look: string) => async (): Promise<void> => {
    const { edit, execute } = workflow.getState();
    await edit({ type: "modify", step_id: step.id, parameters: { [parameter.name]: look } });
    if (!isInvalid) await execute();
  };
  const present = step.parameters[parameter.name] ?? parameter.default;
  return (
    <div className="shrink-0 space-y-1 border-t bg-panel px-3 py-2">
      <fieldset aria-label="Looks" className="mx-auto grid max-w-lg min-w-0 grid-cols-4 gap-2">
        {looks.map((look) => (
          <button
            key={look}
            type="button"
            aria-pressed={look === present}
            disabled={running || busy}
            onClick={() => look !== present && run(pick(look))}
            className="overflow-hidden rounded-md border bg-card text-xs text-muted capitalize enabled:hover:border-faint aria-pressed:border-accent! aria-pressed:text-ink"
          >
            <span className="block h-[min(5.5rem,9dvh)] bg-stage">
              {pictures.current[look] && (
                <Picture src={pictures.current[look]} alt="" className="size-full object-cover" />
              )}
            </span>
            <span className="block py-0.5">{look}</span>
          </button>
        ))}
      </fieldset>
      <Notice severity="error">{error}</Notice>
    </div>
  );
}
