import { memo, type ReactNode } from "react";
import type { Assistant, ChatMessage, ChatPart } from "../../lib/agent/schema";
import { Notice } from "../ui/notice";
import { Markdown } from "./markdown";
import { ToolCall } from "./tool-call";

export function assistantName({ kind, name }: Assistant): string {
  return kind === "builtin" ? "Built-in assistant" : name;
}

function Part({ part, live }: { part: ChatPart; live: boolean }): ReactNode {
  if (part.type === "text") return <Markdown text={part.text} />;
  if (part.type === "tool") return <ToolCall call={part} live={live} />;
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
    </div>
  );
});
