import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { runAgent } from "../../lib/agent/loop";
import { listModels, openModel } from "../../lib/agent/models/client";
import { WORKFLOW_AGENT } from "../../lib/agent/personas";
import { Turn } from "../../lib/agent/turn";
import { loadWorkflow } from "../../lib/workflow/store";
import { scratchFolder, workflowOf } from "../../lib/workflow/test-support";
import { loadTools } from "../../tools/loader/registry";
import { ask, user } from "./ask";
import { modelFolder, TINY_MODEL } from "./install";
import { OLLAMA_MODEL, startOllama, startTransformers } from "./servers";

const QUESTION = user("What is the capital of France?");
const OVERLONG = user("The night was clear and cold. ".repeat(1000));

/** Starts the server for the enclosing group, and tests what every server must do. */
function testBasics(start, model, formats) {
  let server;
  beforeAll(async () => {
    server = await start();
  });
  afterAll(() => server?.stop());
  const serviceFor = (format) => ({ format, model, url: server.url, keyName: "the key" });

  it.each(formats)("streams an answer, stops one, and answers again over %s", async (format) => {
    await expect(ask(serviceFor(format), [user("Count from one to fifty.")], 2)).rejects.toThrow();
    const { reply, pieces, usage } = await ask(serviceFor(format), [QUESTION]);
    expect(reply.text).toContain("Paris");
    expect(pieces.length).toBeGreaterThan(1);
    expect(pieces.join("")).toBe(reply.text);
    expect(usage.input_tokens).toBeGreaterThan(10);
  });
  return serviceFor;
}

describe("Ollama", () => {
  const formats = ["chat_completions", "responses"];
  const serviceFor = testBasics(startOllama, OLLAMA_MODEL, formats);

  it("lists its model, and offers it in place of an unknown one", async () => {
    const service = serviceFor("chat_completions");
    expect(await listModels(service)).toEqual([OLLAMA_MODEL]);
    await expect(ask({ ...service, model: "absent" }, [QUESTION])).rejects.toMatchObject({
      code: "unknown_model",
      offered: [OLLAMA_MODEL],
    });
  });

  it.each(formats)("edits a workflow through a tool, and takes its result, over %s", async (format) => {
    const dir = scratchFolder({ "workflow.json": workflowOf() });
    const toolbox = loadTools().toolbox({ ...WORKFLOW_AGENT.policy, tools: ["remove_workflow_step"] });
    const context = { project: { id: "proj_test", dir }, folders: [dir], signal: new AbortController().signal };
    const turn = new Turn({ kind: "model", name: OLLAMA_MODEL }, toolbox, context, () => {});
    const task = {
      instructions: async () => "The steps are stack, stretch and export.",
      earlierTurns: [],
      text: "Remove the stretch step.",
    };
    await runAgent(openModel(serviceFor(format)), task, turn);
    expect((await loadWorkflow(dir)).steps.map(({ module }) => module)).toEqual([
      "calibrate",
      "register",
      "stack",
      "export",
    ]);
    expect(turn.message.parts.at(-1).type).toBe("text");
  });

  it("drops an overlong earlier message without a word, and still answers", async () => {
    const items = [OVERLONG, { role: "assistant", text: "Good.", calls: [] }, QUESTION];
    const { reply, usage } = await ask(serviceFor("chat_completions"), items);
    expect(reply.text).toContain("Paris");
    expect(usage.input_tokens).toBeLessThan(100);
  });
});

describe("transformers serve", () => {
  const formats = ["responses", "chat_completions"];
  const start = () => startTransformers("--max-model-len", "512");
  const serviceFor = testBasics(start, modelFolder(TINY_MODEL), formats);

  it.each(formats)("refuses an overlong request over %s", async (format) => {
    await expect(ask(serviceFor(format), [OVERLONG])).rejects.toMatchObject({ code: "too_long" });
  });
});
