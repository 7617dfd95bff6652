import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { startScriptedServer } from "../../lib/agent/scripted-server";
import { scratchFolder } from "../../lib/formats/test-files";
import { evaluate, loadConversations, PASS_MARK } from "./play";

beforeEach(() => {
  vi.stubEnv("NOXARA_STORAGE", scratchFolder());
  for (const name of ["NOXARA_MODEL", "OPENAI_API_KEY", "OPENAI_BASE_URL"]) vi.stubEnv(name, undefined);
});
afterEach(() => vi.unstubAllEnvs());

it("the built-in assistant reaches the pass mark with no wrong edit", { timeout: 240_000 }, async () => {
  const results = await evaluate(loadConversations());
  expect(results.length).toBeGreaterThanOrEqual(60);
  expect(results.filter(({ verdict }) => verdict === "wrong")).toEqual([]);
  expect(results.filter(({ verdict }) => verdict === "pass").length / results.length).toBeGreaterThanOrEqual(PASS_MARK);
});

it("tells a model's right edit, wrong edit and miss apart", async () => {
  const setting = (method) => ({
    calls: [{ name: "modify_workflow_step", arguments: { step: "stack", parameters: { method } } }],
  });
  const done = { text: "Done." };
  const server = await startScriptedServer([setting("median"), done, setting("mean"), done, done]);
  vi.stubEnv("NOXARA_MODEL", "custom/scripted");
  vi.stubEnv("OPENAI_BASE_URL", server.url);
  const conversation = { group: "test", project: "new", turns: [["use the median", { "stack.method": "median" }]] };
  const results = await evaluate([conversation, conversation, conversation]).finally(() => server.close());
  expect(results.map(({ verdict }) => verdict)).toEqual(["pass", "wrong", "miss"]);
});
