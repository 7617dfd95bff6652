// A stand-in for a model service, on loopback, for tests. Each request takes the script's next reply:
//
//   const server = await startScriptedServer([
//     { calls: [{ name: "modify_workflow_step", arguments: { step: "stack", parameters: { method: "sigma_clip" } } }] },
//     { text: "The stack now uses sigma clipping." },
//     { calls: [{ name: "execute_job", arguments: {} }] },
//     { text: "It is running." },
//   ]);
//
// A reply with calls is followed by another request, so a user's message that uses a tool takes two replies.
// A script may also be a function from the request to its reply. Start the app with NOXARA_MODEL=custom/scripted
// and OPENAI_BASE_URL=server.url. The server speaks both Chat Completions and the Responses API, and
// answers /audio/transcriptions with the next reply's text.
// A malformed request, or one past the script's end, gets HTTP 400.
import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer, json } from "node:stream/consumers";
import { z } from "zod";
import { messageOf } from "../errors";
import { calledByGemini } from "./scripted/gemini";
import { type OllamaContext, seenByOllama } from "./scripted/ollama";
import { checkChatRequest, checkResponsesRequest } from "./scripted/requests";
import { chatChunks, responseEvents, type ScriptedReply } from "./scripted/streams";
import { checkThinking, thinkingChunks } from "./scripted/thinking";

export type ScriptedRequest = { path: string; authorization?: string; body: unknown };
export type ServerOptions = {
  /** Any other key gets HTTP 401, with that key in the message. */
  key?: string;
  /** What GET /models lists, 20 to a page. */
  models?: string[];
  /** A model that is not listed gets HTTP 404, in Anthropic's words. */
  onlyListed?: boolean;
  /** Plays Azure, which is reached under /openai and lists these apart from its models. */
  deployments?: string[];
  /** Plays Gemini, which leaves an object empty unless the tool declares its keys. */
  gemini?: boolean;
  /** Plays Ollama: the script and `requests` get only what its model would see. */
  ollama?: OllamaContext;
};
export type Script = ScriptedReply[] | ((request: ScriptedRequest, index: number) => ScriptedReply);
export type ScriptedServer = {
  url: string;
  requests: ScriptedRequest[];
  /** Of every request, refused ones and listings included. */
  headers: IncomingHttpHeaders[];
  close(): Promise<void>;
};

const FORMATS = {
  "/v1/chat/completions": { check: checkChatRequest, events: chatChunks, last: "data: [DONE]\n\n" },
  "/v1/responses": { check: checkResponsesRequest, events: responseEvents, last: "" },
};

const PAGE_SIZE = 20;
const ERROR_SHAPES = {
  openai: (message: string): object => ({ error: { message } }),
  gemini: (message: string): object => [{ error: { message } }],
  fastapi: (message: string): object => ({ detail: message }),
  openrouter: (message: string): object => ({
    error: { message: "Provider returned error", metadata: { raw: JSON.stringify({ error: { message } }) } },
  }),
};

function send(response: ServerResponse, body: object, status: number = 200, headers: object = {}): void {
  response.writeHead(status, { "Content-Type": "application/json", ...headers }).end(JSON.stringify(body));
}

function refuse(
  response: ServerResponse,
  status: number,
  message: string,
  // The default header shortens the client's pause between retries.
  headers: Record<string, string> = { "Retry-After-Ms": "1" },
  shape: keyof typeof ERROR_SHAPES = "openai",
): void {
  send(response, ERROR_SHAPES[shape](message), status, headers);
}

function pageOf(names: string[], after: string | null): object {
  const start = after ? names.indexOf(after) + 1 : 0;
  const data = names.slice(start, start + PAGE_SIZE).map((id) => ({ id, object: "model" }));
  return { data, has_more: start + PAGE_SIZE < names.length, last_id: data.at(-1)?.id };
}

async function readForm(incoming: IncomingMessage): Promise<object> {
  const headers = { "Content-Type": incoming.headers["content-type"] ?? "" };
  return Object.fromEntries(await new Response(new Uint8Array(await buffer(incoming)), { headers }).formData());
}

export async function startScriptedServer(script: Script, options: ServerOptions = {}): Promise<ScriptedServer> {
  const requests: ScriptedRequest[] = [];
  const headers: IncomingHttpHeaders[] = [];
  const signedCalls = new Set<string>();

  async function answer(incoming: IncomingMessage, response: ServerResponse): Promise<void> {
    const { authorization } = incoming.headers;
    headers.push(incoming.headers);
    if (options.key && authorization !== `Bearer ${options.key}`) {
      return refuse(response, 401, `Incorrect API key provided: ${authorization}`);
    }
    const { pathname, searchParams } = new URL(incoming.url ?? "", "http://127.0.0.1");
    const path = options.deployments ? pathname.replace(/^\/openai/, "") : pathname;
    const { models = ["scripted"], deployments } = options;
    const listed = { "/v1/models": models, "/deployments": deployments }[path];
    if (incoming.method === "GET" && listed) return send(response, pageOf(listed, searchParams.get("after_id")));
    const format = Object.entries(FORMATS).find(([known]) => known === path)?.[1];
    if (!(format || path === "/v1/audio/transcriptions") || incoming.method !== "POST") {
      return refuse(response, 404, "There is no such route.");
    }
    const body = await (format ? json(incoming) : readForm(incoming));
    const { model } = z.object({ model: z.string() }).parse(body);
    if (options.onlyListed && !(deployments ?? models).includes(model)) return refuse(response, 404, `model: ${model}`);
    // Ollama takes a temperature, which the services' current models refuse.
    format?.check(options.ollama ? Object.assign({}, body, { temperature: undefined }) : body, signedCalls);
    if (format?.check === checkChatRequest) checkThinking(body);
    const request = { path, authorization, body: options.ollama ? seenByOllama(body, options.ollama) : body };
    const index = requests.push(request) - 1;
    const scripted = Array.isArray(script) ? script.at(index) : script(request, index);
    if (!scripted) return refuse(response, 400, `The script has no reply for request ${index + 1}.`);
    const { error, thinking, calls, extra } = scripted;
    if (error) return refuse(response, error.status, error.message, error.headers, error.shape);
    if (!format) return send(response, { text: scripted.text });
    const reply = {
      ...scripted,
      calls: options.gemini ? calls?.map((call) => calledByGemini(call, body)) : calls,
      extra: thinking ? thinkingChunks(thinking, body) : extra,
    };
    for (const [position, { extra = {} }] of (reply.calls ?? []).entries()) {
      if ("extra_content" in extra) signedCalls.add(`call_${index}_${position}`);
    }

    const { content, ending } = format.events(reply, index);
    response.writeHead(200, { "Content-Type": "text/event-stream" }).flushHeaders();
    for (const event of reply.breaks ? content : [...content, ...ending]) {
      response.write(`data: ${JSON.stringify(event)}\n\n`);
    }
    if (reply.breaks === "reset") response.write("data: {", () => response.destroy());
    else if (reply.breaks !== "stall") response.end(reply.breaks ? "" : format.last);
  }

  const server = createServer((incoming, response) => {
    answer(incoming, response).catch((error: unknown) => refuse(response, 400, messageOf(error)));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/v1`,
    requests,
    headers,
    async close(): Promise<void> {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
}
