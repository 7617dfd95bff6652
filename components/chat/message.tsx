import { memo, type ReactNode } from "react";
import type { Assistant, ChatMessage, ChatPart } from "../../lib/agent/schema";
import { formatCount, formatValue } from "../../lib/client/format";
import { Notice } from "../ui/notice";
import { Markdown } from "./markdown";
import { ToolCall } from "./tool-call";

export function assistantName({ kind, name }: Assistant): string {
  return kind === "builtin" ? "Built-in assistant" : name;
}

/** A turn often costs less than a cent. */
const dollars = new Intl.NumberFormat("en", {
  style: "currency",
  currency: "USD",
  minimumFractionDigits: 2,
  maximumFractionDigits: 4,
});
const SMALLEST_COST_USD = 0.0001;

function Usage({ message: { usage, cost_usd: cost } }: { message: ChatMessage }): ReactNode {
  if (!usage) return null;
  const isTiny = cost !== undefined && cost > 0 && cost < SMALLEST_COST_USD;
  return (
    <p className="text-2xs text-faint tabular-nums">
      {formatCount(usage.input_tokens, "token")} in, {formatValue(usage.output_tokens)} out
      {cost !== undefined && ` · ${isTiny ? `under ${dollars.format(SMALLEST_COST_USD)}` : dollars.format(cost)}`}
    </p>
  );
}

function Part({ part, live }: { part: ChatPart; live: boolean }): ReactNode {
  if (part.type === "text") return <Markdown text={part.text} />;
  if (part.type === "tool") return <ToolCall call={part} live={live} />;
  if (part.code === "cancelled") return <p className="text-xs text-faint">{part.message}</p>;
  return <Notice severity="error">{part.message}</Notice>;
}

/** `live` is set while the message is still being written. */
export const Message = memo(function Message({ message, live }: { message: ChatMessage; live: boolean }): ReactNode {
  if (message.role === "user") {
    return (
      <p className="ml-auto w-fit max-w-[85%] rounded-xl rounded-br-sm bg-raised px-3 py-1.5 whitespace-pre-wrap wrap-anywhere">
        <span className="sr-only">You: </span>
        {message.parts.map((part) => (part.type === "text" ? part.text : "")).join("")}
      </p>
    );
  }
  return (
    <div className="space-y-2">
      {message.answered_by && <p className="text-2xs text-faint">{assistantName(message.answered_by)}</p>}
      {message.parts.map((part, index) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: parts are only ever appended.
        <Part key={index} part={part} live={live} />
      ))}
      <Usage message={message} />
    </div>
  );
});
