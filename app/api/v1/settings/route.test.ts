import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, it, onTestFinished, vi } from "vitest";
import { configuredAssistant, configuredModel } from "../../../../lib/agent/models/configured";
import { testConnection } from "../../../../lib/agent/models/probe";
import { findService, loadProviders } from "../../../../lib/agent/models/providers";
import { startScriptedServer } from "../../../../lib/agent/scripted-server";
import { POST as findLocal } from "./local/route";
import { POST as list } from "./models/route";
import { GET, POST as save } from "./route";
import { POST as test } from "./test/route";

const KEY = "sk-typed-0123456789";
const ENVIRONMENT_KEY = "sk-environment-9876543210";
let storage;

beforeEach(() => {
  storage = mkdtempSync(join(tmpdir(), "noxara-settings-"));
  vi.stubEnv("NOXARA_STORAGE", storage);
  for (const name of ["NOXARA_MODEL", "OPENAI_BASE_URL", "AZURE_OPENAI_ENDPOINT"]) vi.stubEnv(name, "");
  vi.stubEnv("OPENAI_API_KEY", ENVIRONMENT_KEY);
});
afterEach(() => {
  vi.unstubAllEnvs();
  rmSync(storage, { recursive: true });
});

async function serve(script = () => ({ text: "Hi" }), options = {}) {
  const server = await startScriptedServer(script, options);
  onTestFinished(() => server.close());
  return server;
}

/** No answer may hold a key. */
async function call(handler, body) {
  const init = body && { method: "POST", body: typeof body === "string" ? body : JSON.stringify(body) };
  const text = await (await handler(new Request("http://127.0.0.1/", init))).text();
  expect(text).not.toMatch(/sk-typed|sk-environment/);
  return JSON.parse(text);
}
const at = ({ url }, rest = {}) => ({ provider: "custom", base_url: url, model: "scripted", ...rest });
const stored = () => readFileSync(join(storage, "settings.json"), "utf8");

it("saves a key for its owner alone, and keeps it while the endpoint stays", async () => {
  const server = await serve(undefined, { key: KEY, models: ["b", "models/a"] });
  expect((await call(save, at(server, { key: KEY }))).has_key).toBe(true);
  if (process.platform !== "win32") expect(statSync(join(storage, "settings.json")).mode & 0o777).toBe(0o600);
  await call(save, at({ url: `${server.url}/` }, { model: "b" }));
  expect(await call(list, at(server))).toEqual({ models: ["a", "b"] });
  expect(await call(test, at(server))).toEqual({ model: "scripted", calls_tools: false });
  expect(await configuredAssistant()).toEqual({ kind: "model", name: "custom/b" });
  expect((await call(save, at(server, { key: "" }))).has_key).toBe(false);
});

it("sends neither the saved key nor the environment's to another address, and drops it on saving", async () => {
  const [first, second] = [await serve(), await serve()];
  vi.stubEnv("OPENAI_CUSTOM_HEADERS", `X-Secret: ${ENVIRONMENT_KEY}`);
  await call(save, at(first, { key: KEY }));
  await call(list, at(second));
  await call(test, at(second, { provider: "openai" }));
  expect((await call(save, at(second))).has_key).toBe(false);
  expect(second.headers).toHaveLength(2);
  expect(JSON.stringify(second.headers) + stored()).not.toContain("sk-");
});

it("does not let a saved key follow a change of the environment's address", async () => {
  const [first, second] = [await serve(), await serve()];
  vi.stubEnv("OPENAI_BASE_URL", first.url);
  await call(save, at({ url: "" }, { key: KEY }));
  vi.stubEnv("OPENAI_BASE_URL", second.url);
  await call(list, at({ url: "" }));
  expect(second.headers[0].authorization).toBe(`Bearer ${ENVIRONMENT_KEY}`);
});

it("follows no redirect", async () => {
  const target = await serve();
  const headers = { Location: `${target.url}/chat/completions` };
  const server = await serve([{ error: { status: 307, message: "Moved", headers } }]);
  expect((await call(test, at(server, { key: KEY }))).error.message).toContain("follows no redirect");
  expect(target.headers).toEqual([]);
});

it("keeps a key out of errors, whoever quotes it", async () => {
  const strict = await serve(undefined, { key: "another" });
  expect((await call(list, at(strict, { key: KEY }))).error.message).toContain("refused the key");
  const echoing = await serve(() => ({ error: { status: 403, message: `No access for ${KEY}` } }));
  expect((await call(test, at(echoing, { key: KEY }))).error.message).toContain("No access for [key]");
  expect((await call(save, at(echoing, { key: `${KEY}\nmore` }))).error.message).toContain("key:");
  expect((await call(save, `{"key": ${KEY}}`)).error.message).toContain("not valid JSON");
});

it("names a damaged file without quoting it, and mends it on saving", async () => {
  writeFileSync(join(storage, "settings.json"), `{"key": ${KEY}}`);
  expect((await call(GET)).problem).toContain("settings.json");
  expect((await call(save, {})).problem).toBeUndefined();
});

it.each([
  [{ provider: "custom", model: "m", base_url: "localhost:8080" }, "base_url"],
  [{ provider: "nobody", model: "m" }, "no provider"],
  [{ provider: "custom", model: "m" }, "no usable address"],
  [{ provider: "azure", model: "m", key: KEY }, "no usable address"],
  [{ provider: "ollama" }, "No model is chosen"],
  [{ input_price: -1 }, "input_price"],
])("refuses %j", async (draft, words) => {
  expect((await call(save, draft)).error.message).toContain(words);
});

it("prefers the page to NOXARA_MODEL, and is compact for Ollama unless told otherwise", async () => {
  expect(await configuredModel()).toBeNull();
  vi.stubEnv("OLLAMA_BASE_URL", (await serve()).url);
  vi.stubEnv("NOXARA_MODEL", "ollama/small");
  expect((await configuredModel()).compact).toBe(true);
  await call(save, { compact: false });
  expect((await configuredModel()).compact).toBe(false);
  await call(save, { provider: "builtin" });
  expect(await configuredModel()).toBeNull();
});

it.each(Object.entries(loadProviders()))("reaches %s with its own variables", async (name, provider) => {
  const ollama = name === "ollama" && { tokens: 4096, count: () => 0 };
  const server = await serve([{ calls: [{ name: "confirm", arguments: {} }] }], { key: KEY, ollama });
  vi.stubEnv(provider.url_variable, server.url);
  vi.stubEnv(provider.key_variable, KEY);
  vi.stubEnv("NOXARA_MODEL", `${name}/org/model`);
  expect(await call(test, {})).toEqual({ model: "org/model", calls_tools: true });
  expect(server.requests[0].body.temperature).toBe(ollama ? 0.3 : undefined);
  if (provider.key_header) expect(server.headers[0][provider.key_header]).toBe(KEY);
});

it("completes an address that names only a host", () => {
  const variables = { AZURE_OPENAI_ENDPOINT: "https://mine.example/", AZURE_OPENAI_API_KEY: KEY };
  expect(findService("azure/mine", variables).url).toBe("https://mine.example/openai/v1");
});

it.each([{ provider: "builtin" }, { provider: "ollama", model: "small" }, {}])(
  "keeps an endpoint and its key while %j is chosen",
  async (other) => {
    const server = await serve(undefined, { key: KEY });
    await call(save, at(server, { key: KEY, input_price: 3 }));
    const { has_key, earlier } = await call(save, other);
    expect(has_key).toBe(false);
    expect(earlier).toContainEqual({
      has_key: true,
      settings: expect.objectContaining(at(server, { input_price: 3 })),
    });
    expect((await call(save, at(server))).has_key).toBe(true);
    expect((await call(test, at(server))).model).toBe("scripted");
  },
);

it("leaves no copy of a key that is removed", async () => {
  const server = await serve();
  await call(save, at(server, { key: KEY }));
  await call(save, at(server, { provider: "lmstudio" }));
  await call(save, at(server, { provider: "lmstudio", key: "" }));
  expect(stored()).not.toContain(KEY);
});

it.each([
  [404, "a web page, HTTP 404 Not Found"],
  [200, "base URL"],
])("names a web page that comes with status %i, and quotes none of it", async (status, words) => {
  const page = "<!DOCTYPE html><html><head><title>Router</title></head></html>";
  const site = createServer((_, response) => response.writeHead(status, { "Content-Type": "text/html" }).end(page));
  await once(site.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => site.close().closeAllConnections());
  const draft = at({ url: `http://127.0.0.1:${site.address().port}` });
  for (const handler of [test, list]) {
    const { message } = (await call(handler, draft)).error;
    expect(message).toContain(words);
    expect(message).not.toMatch(/<|your message/);
  }
});

it("words a test's failures for the settings page", async () => {
  const broken = await serve(() => ({ text: "Hi", breaks: "reset" }));
  const strict = await serve(undefined, { key: "another" });
  for (const draft of [at(broken), at(strict, { key: KEY }), { provider: "custom", model: "m" }]) {
    expect((await call(test, draft)).error.message).not.toMatch(/your message|in Settings/);
  }
});

it("gives a test up at its own limit", async () => {
  const silent = await serve(() => ({ text: "Hi", breaks: "stall" }));
  await expect(testConnection(at(silent), new AbortController().signal, 50)).rejects.toThrow("gave no answer within");
});

it("offers the server's list when a test meets an unknown model", async () => {
  const server = await serve(undefined, { models: ["new"], onlyListed: true });
  expect(await call(test, at(server))).toEqual({ model: "scripted", calls_tools: false, offered: ["new"] });
});

it("speaks the protocol that was chosen, whatever the address", async () => {
  const server = await serve();
  await call(test, at(server, { format: "responses" }));
  expect(server.requests.map(({ path }) => path)).toEqual(["/v1/responses"]);
});

it("looks for local servers only when asked, with the key saved for each, and saves nothing", async () => {
  const ollama = await serve(undefined, { models: ["qwen3:4b"], key: KEY });
  const stopped = await startScriptedServer([]);
  await stopped.close();
  vi.stubEnv("LMSTUDIO_BASE_URL", stopped.url);
  await call(save, at(ollama, { provider: "ollama", key: KEY }));
  await call(save, { provider: "builtin" });
  const before = stored();
  expect(ollama.headers).toEqual([]);
  expect((await call(findLocal, {})).servers).toMatchObject([
    { provider: "ollama", base_url: ollama.url, models: ["qwen3:4b"] },
    { provider: "lmstudio", models: [], problem: `Not running at ${new URL(stopped.url).host}.` },
  ]);
  expect(stored()).toBe(before);
});
