import type { z } from "zod";
import { admit } from "../../../lib/access/admit";
import { type ErrorCode, isNoxaraError, messageOf, NoxaraError } from "../../../lib/errors";
import { fileError } from "../../../lib/file-error";
import { parseValue } from "../../../lib/parse";

const HTTP_STATUS: Record<ErrorCode, number> = {
  invalid: 400,
  forbidden: 403,
  not_found: 404,
  conflict: 409,
  cancelled: 409,
  bad_file: 422,
  failed: 500,
};
const LARGEST_BODY_BYTES = 8 * 2 ** 20;
/** Proxies and browsers drop a stream that stays silent. */
const KEEP_ALIVE_MS = 15_000;

export type ProjectContext = { params: Promise<{ id: string }> };

/** Every handler needs this wrapper: it keeps strangers out, and answers what is thrown as `{error: {code, message}}`. */
export function route<Context = ProjectContext>(
  handler: (request: Request, context: Context) => Response | Promise<Response>,
): (request: Request, context: Context) => Promise<Response> {
  return async (request, context) => {
    try {
      admit(request);
      return await handler(request, context);
    } catch (thrown) {
      const error = fileError(thrown);
      if (!isNoxaraError(error)) console.error(error);
      const code = isNoxaraError(error) ? error.code : "failed";
      return Response.json({ error: { code, message: messageOf(error) } }, { status: HTTP_STATUS[code] });
    }
  };
}

export async function readBytes(request: Request): Promise<Buffer> {
  const reader = request.body?.getReader();
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (let next = await reader?.read(); next && !next.done; next = await reader?.read()) {
    size += next.value.length;
    if (size > LARGEST_BODY_BYTES) {
      throw new NoxaraError("invalid", `The request is larger than ${LARGEST_BODY_BYTES / 2 ** 20} MB.`);
    }
    chunks.push(next.value);
  }
  return Buffer.concat(chunks);
}

/** An empty body counts as `{}`. The JSON parser quotes the text around a fault, which `holdsSecret` keeps back. */
export async function readBody<Schema extends z.ZodType>(
  request: Request,
  schema: Schema,
  { holdsSecret = false }: { holdsSecret?: boolean } = {},
): Promise<z.output<Schema>> {
  const text = new TextDecoder().decode(await readBytes(request));
  let json: unknown;
  try {
    json = text.trim() ? JSON.parse(text) : {};
  } catch (error) {
    throw new NoxaraError("invalid", `The request is not valid JSON${holdsSecret ? "" : ` (${messageOf(error)})`}.`);
  }
  return parseValue(schema, json, "The request");
}

/** Server-sent events, each one unnamed and holding JSON. The iterator is ended when the client leaves. */
export function eventStream(events: AsyncIterable<unknown>): Response {
  const iterator = events[Symbol.asyncIterator]();
  const encoder = new TextEncoder();
  let keepAlive: NodeJS.Timeout | undefined;
  let isOpen = true;
  function finish(): void {
    isOpen = false;
    clearInterval(keepAlive);
  }
  const body = new ReadableStream<Uint8Array>({
    start(controller): void {
      keepAlive = setInterval(() => controller.enqueue(encoder.encode(":\n\n")), KEEP_ALIVE_MS).unref();
    },
    async pull(controller): Promise<void> {
      const next = await iterator.next().catch((error: unknown) => {
        finish();
        throw error;
      });
      if (!isOpen) return;
      if (!next.done) return controller.enqueue(encoder.encode(`data: ${JSON.stringify(next.value)}\n\n`));
      finish();
      controller.close();
    },
    cancel(): void {
      finish();
      iterator.return?.().catch(() => {});
    },
  });
  // no-transform stops compression, which would hold events back.
  return new Response(body, {
    headers: { "Content-Type": "text/event-stream; charset=utf-8", "Cache-Control": "no-cache, no-transform" },
  });
}
