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
// and OPENAI_BASE_URL=server.url. The server speaks both Chat Completions and the Responses API.
// A malformed request, or one past the script's end, gets HTTP 400.
import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { messageOf } from "../errors";
import { type OllamaContext, seenByOllama } from "./scripted/ollama";
import { checkChatRequest, checkResponsesRequest } from "./scripted/requests";
import { chatChunks, responseEvents, type ScriptedReply } from "./scripted/streams";

export type ScriptedRequest = { path: string; authorization?: string; body: unknown };
export type ServerOptions = {
  /** Any other key gets HTTP 401, with that key in the message. */
  key?: string;
  /** What GET /models lists. */
  models?: string[];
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

function refuse(
  response: ServerResponse,
  status: number,
  message: string,
  headers: Record<string, string> = { "Retry-After-Ms": "1" },
): void {
  // The default header shortens the client's pause between retries.
  response.writeHead(status, { "Content-Type": "application/json", ...headers });
  response.end(JSON.stringify({ error: { message } }));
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
    if (incoming.method === "GET" && incoming.url === "/v1/models") {
      const data = (options.models ?? ["scripted"]).map((id) => ({ id, object: "model" }));
      return void response.writeHead(200, { "Content-Type": "application/json" }).end(JSON.stringify({ data }));
    }
    const [path, format] = Object.entries(FORMATS).find(([known]) => known === incoming.url) ?? [];
    if (!path || !format || incoming.method !== "POST") return refuse(response, 404, "There is no such route.");
    const body = await json(incoming);
    format.check(body, signedCalls);
    const request = { path, authorization, body: options.ollama ? seenByOllama(body, options.ollama) : body };
    const index = requests.push(request) - 1;
    const reply = Array.isArray(script) ? script.at(index) : script(request, index);
    if (!reply) return refuse(response, 400, `The script has no reply for request ${index + 1}.`);
    if (reply.error) return refuse(response, reply.error.status, reply.error.message, reply.error.headers);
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
