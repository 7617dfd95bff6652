// Claude's thinking as OpenRouter relays it: in fragments, and signed together with all that came before it.
import { createHash } from "node:crypto";
import { z } from "zod";

const BLOCK = { type: "reasoning.text", format: "anthropic-claude-v1", index: 0 };

const detailSchema = z.object({
  format: z.literal(BLOCK.format),
  text: z.unknown().optional(),
  signature: z.unknown().optional(),
});
const bodySchema = z.object({
  tools: z.unknown().optional(),
  messages: z.array(z.looseObject({ reasoning_details: z.array(z.unknown()).optional() })),
});

function sign(text: unknown, body: unknown, messageCount?: number): string {
  const { tools, messages } = bodySchema.parse(body);
  return createHash("sha1")
    .update(JSON.stringify([text, tools, messages.slice(0, messageCount)]))
    .digest("hex");
}

/** The fields of each chunk, in the answer to `body`. The signature comes last, with no text. */
export function thinkingChunks(text: string, body: unknown): object[] {
  return [
    ...text.split(/(?= )/).map((word) => ({ reasoning: word, reasoning_details: [{ ...BLOCK, text: word }] })),
    { reasoning_details: [{ ...BLOCK, signature: sign(text, body) }] },
  ];
}

export function checkThinking(body: unknown): void {
  for (const [position, { reasoning_details = [] }] of bodySchema.parse(body).messages.entries()) {
    for (const detail of reasoning_details) {
      const block = detailSchema.safeParse(detail).data;
      if (block && block.signature !== sign(block.text, body, position)) {
        throw new Error(`messages.${position}.content.0: Invalid \`signature\` in \`thinking\` block`);
      }
    }
  }
}
