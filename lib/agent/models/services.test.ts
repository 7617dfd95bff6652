// What particular services are known to do, each played by the scripted server.
import { expect, it, onTestFinished } from "vitest";
import { loadTools } from "../../../tools/loader/registry";
import { describeModule } from "../../modules/module";
import { MODULES } from "../../modules/registry";
import { projectSchema } from "../../projects/schema";
import { loadWorkflow } from "../../workflow/store";
import { scratchFolder, workflowOf } from "../../workflow/test-support";
import { describeSituation } from "../context";
import { runAgent } from "../loop";
import { WORKFLOW_AGENT } from "../personas";
import { startScriptedServer } from "../scripted-server";
import { keySetsOf } from "../tool-keys";
import { Turn } from "../turn";
import { listModels, openModel } from "./client";
import { findService, loadProviders, serviceFor } from "./providers";
import { mergeDetails } from "./reasoning-details";

const modules = MODULES.map(describeModule);
const toolbox = loadTools().toolbox(WORKFLOW_AGENT.policy);
const modify = (parameters) => ({ name: "modify_workflow_step", arguments: { step: "stack", parameters } });

async function serve(script, options = {}) {
  const server = await startScriptedServer(script, options);
  onTestFinished(() => server.close());
  return server;
}

const at = ({ url }, rest = {}) => ({ format: "chat_completions", model: "scripted", url, keyName: "", ...rest });

/** One turn with the real tools. The instructions show the workflow, and so would change with each edit. */
async function converse(service, { earlierTurns = [], dir = scratchFolder({ "workflow.json": workflowOf() }) } = {}) {
  const context = { project: { id: "proj_test", dir }, folders: [dir], signal: new AbortController().signal };
  const turn = new Turn({ kind: "model", name: "test" }, toolbox, context, () => {});
  const instructions = async () => JSON.stringify((await loadWorkflow(dir)).steps.map((step) => step.parameters));
  const keys = keySetsOf(modules, (await loadWorkflow(dir)).steps);
  await runAgent(openModel(service), { instructions, earlierTurns, text: "Go", keys }, turn);
  return { dir, turn, steps: (await loadWorkflow(dir)).steps };
}

it("offers every page of the server's models in place of one that it does not know", async () => {
  const models = Array.from({ length: 45 }, (_, index) => `claude-${100 + index}`);
  const server = await serve([], { models, onlyListed: true });
  const failure = await converse(at(server, { model: "claude-sonnet-4-5" })).catch((error) => error);
  expect(failure).toMatchObject({ code: "unknown_model", offered: models });
  expect(failure.message).toMatch(/does not know the model "claude-sonnet-4-5".*It lists claude-100, .* and 37 more/);
  expect(loadProviders().anthropic.models).not.toContain("claude-sonnet-4-5");
});

it.each([
  "The model `gpt-3` does not exist or you do not have access to it.",
  "models/gemini-1 is not found for API version v1main",
  "The API deployment for this resource does not exist.",
  "acme/old is not a valid model ID",
  "model 'qwen3' not found",
])("knows %j for an unknown model", async (message) => {
  const server = await serve([{ error: { status: 404, message } }], { models: ["other"] });
  await expect(converse(at(server))).rejects.toMatchObject({ code: "unknown_model", offered: ["other"] });
});

it.each([
  ["openai", "https://api.openai.com", "https://api.openai.com/v1", "responses"],
  ["openai", "https://eu.api.openai.com/v1", "https://eu.api.openai.com/v1", "responses"],
  ["custom", "https://eu.api.openai.com/", "https://eu.api.openai.com/v1", "responses"],
  ["custom", "https://mine.openai.azure.com", "https://mine.openai.azure.com/openai/v1", "responses"],
  ["openai", "https://notapi.openai.com.example", "https://notapi.openai.com.example", "chat_completions"],
])("takes %s at %s for %s, over %s", (provider, typed, url, format) => {
  expect(serviceFor({ provider, model: "m", url: typed, key: "k" }, {})).toMatchObject({ url, format });
});

it("lists Azure's deployments, not its catalogue, and calls tools there through Responses", async () => {
  const script = [{ calls: [modify({ sigma: 2 })] }, { text: "Done" }];
  const server = await serve(script, { models: ["whole", "catalogue"], deployments: ["gpt-6-mine"], onlyListed: true });
  const variables = { AZURE_OPENAI_ENDPOINT: new URL(server.url).origin, AZURE_OPENAI_API_KEY: "k" };
  const service = findService("azure/gpt-6-mine", variables);
  expect(await listModels(service)).toEqual(["gpt-6-mine"]);
  expect((await converse(service)).steps[2].parameters).toEqual({ sigma: 2 });
});

it("stops asking for the reasoning of a model that has none", async () => {
  const server = await serve([{ calls: [modify({ sigma: 2 })] }, { text: "Done" }]);
  const { turn } = await converse(at(server, { format: "responses", model: "gpt-4.1" }));
  expect(turn.message.parts.at(-1).text).toBe("Done");
  expect([server.headers.length, server.requests.length]).toEqual([3, 2]);
});

it("replays Claude's thinking whole after an edit, and leaves it out once the instructions have changed", async () => {
  const server = await serve([
    { thinking: "Sigma should be lower", calls: [modify({ sigma: 2 })] },
    { thinking: "That went well", text: "Done" },
    { text: "Still here" },
  ]);
  const { dir, turn } = await converse(at(server));
  expect(server.requests[1].body.messages[2].reasoning_details).toMatchObject([
    { text: "Sigma should be lower", signature: expect.any(String) },
  ]);
  await converse(at(server), { dir, earlierTurns: [[{ role: "user", text: "Go" }, ...turn.transcript]] });
  expect(server.requests[2].body.messages).toHaveLength(6);
  expect(JSON.stringify(server.requests[2].body)).not.toContain("Sigma should be lower");
});

it("has the scripted server refuse thinking that was signed for other instructions", async () => {
  const server = await serve([{ thinking: "Hm", calls: [modify({ sigma: 2 })] }, { text: "Done" }]);
  await converse(at(server));
  const { body } = server.requests[1];
  const messages = body.messages.with(0, { role: "system", content: "Other" });
  const answer = await fetch(`${server.url}/chat/completions`, {
    method: "POST",
    body: JSON.stringify({ ...body, messages }),
  });
  expect(await answer.text()).toContain("Invalid `signature`");
});

it("keeps encrypted blocks apart, although they share an index", () => {
  const sealed = ["a", "b"].map((data) => ({ type: "reasoning.encrypted", index: 0, data }));
  const summary = (text) => ({ type: "reasoning.summary", index: 0, summary: text });
  expect(mergeDetails([summary("One"), ...sealed, summary(" two")])).toEqual([summary("One two"), ...sealed]);
});

it.each(["gemini", "fastapi", "openrouter"])("passes on the cause in an error of %s's shape", async (shape) => {
  const server = await serve([{ error: { status: 400, message: "Your region is not served.", shape } }]);
  await expect(converse(at(server))).rejects.toThrow(/[( ]Your region is not served\.\)/);
});

it("knows Gemini's refusal of a key", async () => {
  const server = await serve([{ error: { status: 400, message: "Please pass a valid API key", shape: "gemini" } }]);
  await expect(converse(at(server))).rejects.toMatchObject({ code: "bad_key" });
});

it("gets parameters through Gemini, by their declared keys or as JSON text", async () => {
  const add = {
    name: "add_workflow_step",
    arguments: { module: "curves", parameters: { contrast: 0.2 }, mask: { select: "stars" } },
  };
  const server = await serve([{ calls: [modify({ sigma: 2 }), add] }, { text: "Done" }], { gemini: true });
  const { steps } = await converse(at(server));
  expect(steps.map((step) => step.parameters)).toEqual(
    expect.arrayContaining([{ sigma: 2 }, { contrast: 0.2 }, { select: "stars" }]),
  );
  const { parameters } = server.requests[0].body.tools.find(
    (tool) => tool.function.name === "modify_workflow_step",
  ).function;
  expect(parameters.properties.parameters.properties.sigma).toEqual({ type: "number" });
  expect(JSON.stringify(server.requests[0].body.tools)).not.toContain("keys_of");
});

it("gives ranges with their units, and the units of modules that are not in the workflow", () => {
  const project = projectSchema.parse({ id: "p", name: "M 42" });
  const told = (names) => describeSituation({ project, workflow: workflowOf(names), modules });
  expect(told(["calibrate", "register", "stack", "crop"])).toContain("left: auto|0..99% = auto");
  expect(told()).toMatch(/crop\[%\].*resize\[px\]/s);
});

it("is compact for LM Studio", () => {
  expect(findService("lmstudio/small", {}).compact).toBe(true);
});
