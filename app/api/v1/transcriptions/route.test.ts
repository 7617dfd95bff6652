import { readdirSync } from "node:fs";
import { afterEach, beforeEach, expect, it, onTestFinished, vi } from "vitest";
import { startScriptedServer } from "../../../../lib/agent/scripted-server";
import { encodeWave } from "../../../../lib/client/voice/wave";
import { scratchFolder } from "../../../../lib/workflow/test-support";
import { POST as saveModel } from "../settings/route";
import { POST as save, GET as view } from "../settings/voice/route";
import { POST as transcribe } from "./route";

const KEY = "sk-voice-0123456789";
const recording = encodeWave(Float32Array.of(0, 0.5, -2), 16_000);
let storage;

beforeEach(() => {
  storage = scratchFolder();
  vi.stubEnv("NOXARA_STORAGE", storage);
});
afterEach(() => vi.unstubAllEnvs());

async function serve(script, options = {}) {
  const server = await startScriptedServer(script, options);
  onTestFinished(() => server.close());
  return server;
}

async function call(handler, body) {
  const init = body && { method: "POST", body: body instanceof Blob ? body : JSON.stringify(body) };
  const text = await (await handler(new Request("http://127.0.0.1/", init))).text();
  expect(text).not.toContain(KEY);
  return JSON.parse(text);
}

it("sends a recording to the chosen server with its key, and keeps no audio", async () => {
  const server = await serve([{ text: " Use the median. " }], { key: KEY });
  await call(save, { base_url: `${server.url}/audio/transcriptions`, model: "whisper", key: KEY });
  await call(saveModel, { provider: "builtin" });
  expect(await call(view)).toEqual({ base_url: server.url, model: "whisper", has_key: true });
  expect(await call(transcribe, recording)).toEqual({ text: "Use the median." });
  const { model, file } = server.requests[0].body;
  const heard = Buffer.from(await file.arrayBuffer());
  expect([model, heard.readUInt32LE(24), ...[44, 46, 48].map((at) => heard.readInt16LE(at))]).toEqual([
    "whisper",
    16_000,
    0,
    16_384,
    -32_767,
  ]);
  expect(readdirSync(storage)).toEqual(["settings.json"]);
});

it("sends no audio to the chat's model, before voice is set up or after it is turned off", async () => {
  const server = await serve([{ text: "Never" }]);
  await call(saveModel, { provider: "custom", base_url: server.url, model: "m" });
  expect((await call(transcribe, recording)).error.message).toContain("in Settings");
  await call(save, { base_url: server.url, model: "whisper" });
  await call(save, { base_url: "" });
  expect((await call(transcribe, recording)).error.message).toContain("in Settings");
  expect(server.headers).toEqual([]);
});

it("lets neither the key nor the audio follow to another address", async () => {
  const other = await serve([{ text: "Never" }]);
  const headers = { Location: `${other.url}/audio/transcriptions` };
  const server = await serve([{ error: { status: 307, message: "Moved", headers } }]);
  await call(save, { base_url: server.url, model: "whisper", key: KEY });
  expect((await call(transcribe, recording)).error.message).toContain("follows no redirect");
  expect((await call(save, { base_url: other.url, model: "whisper" })).has_key).toBe(false);
  expect(other.headers).toEqual([]);
});

it("says what is wrong with a setting, a recording or an answer", async () => {
  const server = await serve([{}]);
  expect((await call(save, { base_url: "localhost:8000", model: "m" })).error.message).toContain("http or https");
  expect((await call(save, { base_url: server.url })).error.message).toContain("No speech model");
  await call(save, { base_url: server.url, model: "whisper" });
  expect((await call(transcribe, new Blob(["words"]))).error.message).toContain("not a WAV file");
  expect((await call(transcribe, recording)).error.message).toContain("sent no text");
});
