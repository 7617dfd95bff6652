// What `import "noxara"` gives. index.d.ts documents it, and these are checked against those types.
import type * as Noxara from "../../index";
import type { Executor } from "../compute/task";
import { NoxaraError } from "../errors";
import { fileError } from "../file-error";
import { analyzeFolder } from "../frames/analyze";
import { findModule, MODULES } from "../modules/registry";
import { createProject, localFolder } from "../projects/create";
import { reportRun } from "../projects/run-report";
import { loadProject, projectDir } from "../projects/store";
import { createRunExecutor } from "../workflow/executor";
import { applyStep, checkApplication } from "../workflow/lone/apply-step";
import { runWorkflow } from "../workflow/runner";
import { unknownModule } from "../workflow/validate";

/** The threads last for one call, so they never keep the program from ending. */
async function withEngine<Result>(
  signal: AbortSignal | undefined,
  work: (executor: Executor, controller: AbortController) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  const executor = createRunExecutor(controller.signal);
  if (signal?.aborted) abort();
  signal?.addEventListener("abort", abort);
  try {
    return await work(executor, controller);
  } catch (error) {
    throw fileError(error);
  } finally {
    signal?.removeEventListener("abort", abort);
    await executor.close();
  }
}

export const analyze: typeof Noxara.analyze = async (folder) => analyzeFolder(await localFolder(folder));

export const run: typeof Noxara.run = async (projectId, { from, until, signal, onProgress } = {}) => {
  const project = await loadProject(projectId);
  const dir = projectDir(project.id);
  const workflow = await withEngine(signal, (executor, controller) =>
    runWorkflow(dir, {
      ...{ executor, controller, until, fromStep: from },
      onEvent(event): void {
        if (event.type === "progress")
          onProgress?.({ step: event.step.name, fraction: event.fraction, message: event.message });
      },
    }),
  );
  return reportRun(project, dir, workflow);
};

export const processFolder: typeof Noxara.process = async (folder, { name, template, target, ...options } = {}) => {
  if (options.until !== undefined && !findModule(options.until)) {
    throw new NoxaraError("invalid", `until: ${unknownModule(options.until, MODULES)}`);
  }
  return run((await createProject({ folderPath: folder, name, template, target })).id, options);
};

export const apply: typeof Noxara.apply = async (
  module,
  input,
  output,
  { parameters, inputs, signal, onProgress } = {},
) => {
  const checked = await checkApplication({ module, input, output, parameters, inputs });
  return withEngine(signal, (executor, controller) =>
    applyStep(checked, {
      executor,
      signal: controller.signal,
      onProgress: (fraction, message) => onProgress?.({ step: checked.module.title, fraction, message }),
    }),
  );
};
