import { afterEach, describe, expect, it } from "vitest";
import { estimateTokens, fitRequest, REQUEST_TOKENS } from "./budget";
import { MOST_REPEATS, MOST_REQUESTS, runAgent } from "./loop";
import { openModel } from "./models/client";
import { findService } from "./models/providers";
import { quoteData } from "./quote";
import { startScriptedServer } from "./scripted-server";
import { Turn } from "./turn";

const echo = (n) => ({ name: "echo", arguments: { n, padding: "long enough for several fragments" } });
const KEY = "sk-test-0123456789abcdef";
let server;
afterEach(() => server?.close().finally(() => (server = undefined)));

async function play(format, script, { idleMs = 20_000, onEvent = () => {}, onCall = () => {} } = {}) {
  let isOver = false;
  const replyTo = (index) => (Array.isArray(script) ? script[index] : script(index));
  server = await startScriptedServer((_request, index) => (isOver ? { text: "Back." } : replyTo(index)));
  const stop = new AbortController();
  const called = [];
  const toolbox = {
    tools: [{ name: "echo", description: "Echoes", parameters: { type: "object" }, effects: [] }],
    async call(_name, { n }) {
      called.push(n);
      onCall(stop);
      return { ok: true, summary: "for the page", data: { n } };
    },
  };
  const context = { folders: [], signal: stop.signal };
  const turn = new Turn({ kind: "model", name: "test" }, toolbox, context, (event) => onEvent(event, stop));
  const service = { format, model: "scripted", url: server.url, keyName: "THE_KEY", key: KEY };
  const model = openModel(service, idleMs);
  const task = { instructions: async () => "Be brief.", earlierTurns: [], text: "Go" };
  const failure = await runAgent(model, task, turn).catch((error) => error);
  const sent = JSON.stringify(server.requests.at(-1)?.body);
  const requestCount = server.requests.length;

  // However the turn ended, the server accepts the next one with this one in its history.
  isOver = true;
  const next = new Turn(
    { kind: "model", name: "test" },
    toolbox,
    { folders: [], signal: new AbortController().signal },
    () => {},
  );
  const earlierTurns = [[{ role: "user", text: "Go" }, ...turn.transcript]];
  await runAgent(openModel(service), { ...task, earlierTurns, text: "Again" }, next);
  expect(next.message.parts).toEqual([{ type: "text", text: "Back." }]);
  return { turn, called, failure, sent, requestCount };
}

describe.each(["chat_completions", "responses"])("over %s", (format) => {
  it("streams text, runs calls in order and sends back their data alone", async () => {
    const deltas = [];
    const script = [{ text: "Looking.", calls: [echo(1), echo(2)] }, { text: "Both of them came back." }];
    const { turn, called, failure, sent } = await play(format, script, {
      onEvent: ({ delta }) => delta && deltas.push(delta),
    });
    expect(failure).toBeUndefined();
    expect(called).toEqual([1, 2]);
    expect(deltas).toEqual(["Looking.", "Both of them", " came back."]);
    expect(turn.message.parts.map(({ type }) => type)).toEqual(["text", "tool", "tool", "text"]);
    expect(turn.message.usage).toEqual({ input_tokens: 200, output_tokens: 20 });
    expect(sent).toContain(JSON.stringify('{"n":2}'));
    expect(sent).not.toContain("for the page");
  });

  it("replays fields that it does not know", async () => {
    const { sent } = await play(format, [
      { calls: [{ ...echo(1), extra: { extra_content: "signed" } }] },
      { text: "Done" },
    ]);
    expect(sent).toContain('"extra_content":"signed"');
    expect(sent.includes("sealed_0")).toBe(format === "responses");
  });

  it("tells the model about broken arguments and goes on", async () => {
    const { called, failure, sent } = await play(format, [
      { calls: [{ name: "echo", arguments: '{"n":' }] },
      { text: "Oh" },
    ]);
    expect([called, failure]).toEqual([[], undefined]);
    expect(sent).toContain("a JSON object");
  });

  it.each([
    ["bad_key", { error: { status: 401, message: `Wrong key ${KEY}` } }],
    ["bad_key", { error: { status: 400, message: "API key not valid. Please pass a valid API key." } }],
    ["rate_limit", { error: { status: 429, message: `Too many for ${KEY}` } }],
    ["rate_limit", { error: { status: 429, message: "Tomorrow", headers: { "Retry-After": "86400" } } }],
    ["refused", { error: { status: 403, message: `Not for ${KEY.slice(0, 11)}…` } }],
    ["cut", { text: "Half", calls: [echo(1)], breaks: "reset" }],
    ["loop", { text: "and so on ".repeat(2100) }],
    ["unknown_model", { error: { status: 404, message: "No such model" } }],
    ["too_long", { error: { status: 400, message: "This model's maximum context length is 2048 tokens." } }],
    ["cut", { text: "Half", calls: [echo(1)], breaks: "cut" }],
    ["stalled", { text: "Half", breaks: "stall" }],
    ["empty", {}],
  ])("ends in a plain failure: %s", async (code, reply) => {
    const script = (index) => (index === 0 && code !== "empty" && code !== "stalled" ? { calls: [echo(0)] } : reply);
    const { failure, called } = await play(format, script, code === "stalled" ? { idleMs: 400 } : {});
    expect(failure.code).toBe(code);
    expect(failure.message).not.toContain("sk-test");
    expect(called).not.toContain(1);
  });

  it("asks once more after an empty answer, with a reminder that is not kept", async () => {
    const { called, sent, turn } = await play(format, [{}, { calls: [echo(1)] }, { text: "Done" }]);
    expect(called).toEqual([1]);
    expect(sent).toContain("Call only the tools that are listed");
    expect(JSON.stringify(turn.transcript)).not.toContain("Call only");
  });

  it("gets over a passing fault by trying again", async () => {
    const { failure, requestCount } = await play(format, [{ error: { status: 503, message: "Busy" } }, { text: "Hi" }]);
    expect([failure, requestCount]).toEqual([undefined, 2]);
  });

  it("hides a key that the answer echoes in pieces", async () => {
    const { turn } = await play(format, [{ text: `Yours is ${KEY}, thanks` }]);
    expect(turn.message.parts).toEqual([{ type: "text", text: "Yours is [key], thanks" }]);
    expect(JSON.stringify(turn.transcript)).not.toContain(KEY);
  });

  it("stops a model that repeats one call", async () => {
    const { failure, called } = await play(format, () => ({ calls: [echo(1)] }));
    expect([failure.code, called.length]).toEqual(["loop", MOST_REPEATS]);
  });

  it("stops a model that never stops calling", async () => {
    const { failure, called } = await play(format, (index) => ({ calls: [echo(index)] }));
    expect([failure.code, called.length]).toEqual(["loop", MOST_REQUESTS]);
  });

  it("stops in mid-stream and keeps what was said", async () => {
    const onEvent = ({ type }, stop) => type === "text" && stop.abort();
    const { turn, failure } = await play(format, [{ text: "Half", breaks: "stall" }], { onEvent });
    expect(failure).toBeInstanceOf(Error);
    expect(turn.message.parts).toEqual([{ type: "text", text: "Half" }]);
  });

  it("leaves a result for every call when stopped between calls", async () => {
    const { turn, requestCount } = await play(format, [{ calls: [echo(1), echo(2)] }], {
      onCall: (stop) => stop.abort(),
    });
    expect(turn.transcript.map(({ role }) => role)).toEqual(["assistant", "tool", "tool"]);
    expect(requestCount).toBe(1);
  });
});

it.each(["zero", "omitted"])(
  "tells calls apart by id when their index is %s and the finish is stop",
  async (callIndex) => {
    const script = [{ calls: [echo(1), echo(2)], callIndex, finishReason: "stop" }, { text: "Done" }];
    expect((await play("chat_completions", script)).called).toEqual([1, 2]);
  },
);

it("replays a message's unknown fields, joined from their pieces", async () => {
  const extra = [
    { reasoning_content: "Let me " },
    { reasoning_content: "see", reasoning_details: [1] },
    { reasoning_details: [2] },
  ];
  const { sent } = await play("chat_completions", [{ calls: [echo(1)], extra }, { text: "Done" }]);
  expect(JSON.parse(sent).messages[2]).toMatchObject({ reasoning_content: "Let me see", reasoning_details: [1, 2] });
});

it("runs no call of an answer that reached the length limit", async () => {
  const { failure, called } = await play("chat_completions", [{ calls: [echo(1)], finishReason: "length" }]);
  expect([failure.code, called]).toEqual(["cut", []]);
});

const chat = { model: "m", stream: true, messages: [{ role: "user", content: "Hi" }] };
const responses = {
  model: "m",
  stream: true,
  store: false,
  include: ["reasoning.encrypted_content"],
  input: chat.messages,
};
const loose = { name: "echo", parameters: { type: "object", properties: { n: {} } } };
const call = { id: "call_0_0", function: { name: "echo", arguments: "{}" } };
const answered = [
  { role: "assistant", tool_calls: [call] },
  { role: "tool", tool_call_id: call.id, content: "{}" },
];

it.each([
  ["temperature", "chat/completions", { ...chat, temperature: 0 }],
  [
    "only through /v1/responses",
    "chat/completions",
    { ...chat, model: "gpt-6-luna", tools: [{ type: "function", function: loose }] },
  ],
  ["thought signature", "chat/completions", { ...chat, messages: [...chat.messages, ...answered] }],
  ["strict schema", "responses", { ...responses, tools: [{ type: "function", ...loose }] }],
  ["store", "responses", { ...responses, store: true }],
  [
    "reasoning item",
    "responses",
    { ...responses, input: [{ type: "function_call", id: "fc_0_0", call_id: "c", ...call.function }] },
  ],
])("has the scripted server refuse a request over: %s", async (words, path, body) => {
  server = await startScriptedServer(() => ({ calls: [{ ...echo(1), extra: { extra_content: "signed" } }] }));
  const post = (route, value) => fetch(`${server.url}/${route}`, { method: "POST", body: JSON.stringify(value) });
  expect((await post("chat/completions", chat)).status).toBe(200);
  const response = await post(path, body);
  expect([response.status, await response.text()]).toEqual([400, expect.stringContaining(words)]);
});

it("has the scripted server refuse a call without its result", async () => {
  server = await startScriptedServer([{ text: "Never sent" }]);
  const model = openModel(findService("custom/scripted", { OPENAI_BASE_URL: server.url }));
  const items = [{ role: "assistant", text: "", calls: [{ id: "lost", name: "echo", arguments: "{}" }] }];
  const answer = model({ instructions: "Hi", items, tools: [] }, { signal: new AbortController().signal, onText() {} });
  await expect(answer).rejects.toThrow("No result follows the tool call lost");
});

it("speaks Responses to OpenAI itself and Chat Completions to any other address", () => {
  expect(findService("openai/m", { OPENAI_API_KEY: "k" }).format).toBe("responses");
  const local = findService("openai/org/m", { OPENAI_BASE_URL: "http://127.0.0.1:1234/v1" });
  expect(local).toMatchObject({ format: "chat_completions", model: "org/m" });
  expect(() => findService("openai/m", {})).toThrow("Set OPENAI_API_KEY");
  expect(() => findService("custom/m", {})).toThrow("Set OPENAI_BASE_URL");
  expect(() => findService("m", {})).toThrow("NOXARA_MODEL must be");
});

it("fits 200 earlier turns into the budget by dropping the oldest whole", () => {
  const turns = Array.from({ length: 200 }, (_, index) => [
    { role: "user", text: `Question ${index}` },
    { role: "assistant", text: "", calls: [{ id: `c${index}`, name: "echo", arguments: "{}" }] },
    { role: "tool", call_id: `c${index}`, text: "x".repeat(900) },
  ]);
  const request = fitRequest({ instructions: "Hi", tools: [], items: [{ role: "user", text: "Now" }] }, turns);
  expect(estimateTokens(request)).toBeLessThanOrEqual(REQUEST_TOKENS);
  expect(request.items.slice(-4, -1)).toEqual(turns[199]);
  expect([request.items[0].role, request.items.length % 3]).toEqual(["user", 1]);
});

it("shortens long data and keeps it JSON", () => {
  const names = Array.from({ length: 2000 }, (_, index) => `Light_${index}.fits`);
  expect(JSON.parse(quoteData({ names }, 1000)).names.at(-1)).toBe("and 1970 more");
  const wide = quoteData(Object.fromEntries(names.map((name) => [name, '"'])), 1000);
  expect(JSON.parse(wide).too_long).toBe(true);
  expect(wide.length).toBeLessThanOrEqual(1000);
});
