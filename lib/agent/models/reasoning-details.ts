// OpenRouter's `reasoning_details`: a model's signed thinking, which goes back to it whole or not at all.
import { createHash } from "node:crypto";
import { z } from "zod";

type Fields = Record<string, unknown>;

const blockSchema = z.looseObject({ index: z.number(), type: z.string().optional() });
const claudeBlockSchema = z.object({ format: z.string().startsWith("anthropic") });
/** These arrive in pieces. Any other field, such as the signature, arrives whole. */
const GROWING = ["text", "summary"];

/** Fragments of one index and type are one block. Encrypted blocks arrive whole, and may share an index. */
export function mergeDetails(fragments: unknown[]): unknown[] {
  const merged: unknown[] = [];
  const blocks = new Map<string, Fields>();
  for (const raw of fragments) {
    const fragment = blockSchema.safeParse(raw).data;
    if (!fragment || fragment.data) {
      merged.push(raw);
      continue;
    }
    const key = `${fragment.index} ${fragment.type}`;
    const block = blocks.get(key) ?? {};
    if (!blocks.has(key)) merged.push(block);
    blocks.set(key, block);
    for (const [name, value] of Object.entries(fragment)) {
      if (GROWING.includes(name)) block[name] = `${block[name] ?? ""}${value ?? ""}`;
      else if (value || !(name in block)) block[name] = value;
    }
  }
  return merged;
}

/** Stands for all that a model had read when it began a reply. */
export function digestPrefix(tools: unknown, messages: unknown[]): string {
  return createHash("sha256")
    .update(JSON.stringify([tools, messages]))
    .digest("base64url")
    .slice(0, 16);
}

/** Claude refuses its own thinking once anything before it has changed, and does without it. */
export function withoutBoundThinking(fields: Fields): Fields {
  const { reasoning_details: details, reasoning: _sameText, ...rest } = fields;
  const isBound = Array.isArray(details) && details.some((block) => claudeBlockSchema.safeParse(block).success);
  return isBound ? rest : fields;
}
