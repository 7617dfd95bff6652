// Runs a step with several settings, each through to the finished picture, and leaves the workflow as it is.

import { NoxaraError } from "../../errors";
import { findModule } from "../../modules/registry";
import { diskPath } from "../../paths";
import { dropSpares } from "../../workflow/execution/spares";
import { ancestorsOf } from "../../workflow/graph";
import { refuseGoingOnline } from "../../workflow/online";
import type { Step, Workflow } from "../../workflow/schema";
import { discardPictures, newPictureFiles } from "../../workflow/trials/trial";
import type { ToolOutput } from "../tool";
import { applyProposal, type Proposal, settingsOf } from "./change";
import {
  cardPicture,
  loadIdleWorkflow,
  measureRows,
  measureWorkflow,
  partOf,
  requireFinished,
  type Site,
} from "./look";
import type { Measured } from "./rounds";

/** A module's name stands for all its steps, as for each filter's stack, or for a new one if there is none. */
function findSubject({ steps }: Workflow, reference: string): { module: string; title: string; steps: Step[] } {
  const step = steps.find(({ id }) => id === reference);
  if (step) return { module: step.module, title: step.name, steps: [step] };
  const found = findModule(reference.toLowerCase());
  if (found)
    return { module: found.name, title: found.title, steps: steps.filter(({ module }) => module === found.name) };
  const known = steps.map(({ id, module }) => `${id} (${module})`).join(", ");
  throw new NoxaraError(
    "not_found",
    `There is no step or module ${JSON.stringify(reference)}. The steps are: ${known}.`,
  );
}

/** `isBare` where all variants set the same one parameter. */
function labelOf(proposal: Proposal, isBare: boolean): string {
  if (proposal.disabled) return "off";
  const settings = settingsOf(proposal);
  return settings.map(({ label, value }) => (isBare ? value : `${label} ${value}`)).join(", ") || "on";
}

/** Each variant holds parameters, or `disabled: true` for the picture without the step. */
export async function compareVariants(
  site: Site,
  reference: string,
  variants: Step["parameters"][],
): Promise<ToolOutput> {
  const workflow = await loadIdleWorkflow(site);
  const { module, title, steps } = findSubject(workflow, reference);
  const ids = steps.map(({ id }) => id);
  const isBare = new Set(variants.flatMap(Object.keys).filter((name) => name !== "disabled")).size === 1;
  // Every variant is checked before the first one runs.
  const trials = variants.map(({ disabled, ...parameters }) => {
    const proposal = { module, parameters, disabled: disabled === true };
    const edited = (ids.length > 0 ? ids : [undefined]).reduce<Workflow>(
      (present, id) => applyProposal(present, { ...proposal, step_id: id }),
      workflow,
    );
    refuseGoingOnline(workflow.steps, edited.steps);
    const through = edited.steps.findLast(
      (step) => step.module === module && (ids.length === 0 || ids.includes(step.id)),
    );
    if (through) requireFinished(ancestorsOf(edited.steps, through).filter((step) => step.module !== module));
    return { proposal, edited, through, label: labelOf(proposal, isBare), pictures: newPictureFiles() };
  });
  if (new Set(trials.map(({ label }) => label)).size < trials.length) {
    throw new NoxaraError("invalid", "Two of the variants are the same. Give each its own settings.");
  }
  dropSpares(site.dir);
  const results: Measured[] = [];
  try {
    for (const [index, { edited, through, pictures, label }] of trials.entries()) {
      results.push(await measureWorkflow(partOf(site, index, trials.length, label), edited, { through, pictures }));
    }
  } catch (error) {
    dropSpares(site.dir);
    for (const { pictures } of trials) await discardPictures(site.dir, pictures);
    throw error;
  }
  const [setting] = trials.flatMap(({ proposal }) => settingsOf(proposal));
  return {
    summary: `Compared ${title}${isBare ? `, ${setting.label}` : ""}: ${trials.map(({ label }) => label).join(" · ")}`,
    data: {
      workflow_changed: false,
      variants: trials.map(({ label, pictures }, index) => ({
        label,
        measured: results[index].quality,
        picture: diskPath(site.dir, pictures.whole),
      })),
    },
    card: {
      columns: trials.map(({ label }) => label),
      pictures: trials.map(({ label, pictures, proposal }) => ({
        ...cardPicture(site, label, pictures),
        pick: { ...proposal, step_ids: ids },
      })),
      rows: measureRows(results.map(({ quality }) => quality)),
    },
  };
}
