import { MessageSquareText, RotateCw } from "lucide-react";
import type { ReactNode } from "react";
import { useChat, useSession, useWorkflow } from "../../lib/client/session";
import { Badge } from "../ui/badge";
import { Button } from "../ui/button";
import { EmptyState } from "../ui/empty-state";
import { Notice } from "../ui/notice";
import { PaneHeader } from "../ui/pane-header";
import { Loading, Spinner } from "../ui/spinner";
import { Composer } from "./composer";
import { assistantName, Message } from "./message";
import { ReadAloudToggle } from "./read-aloud-toggle";

const OPENING_SUGGESTIONS = ["Run it", "Explain the workflow"];

/** Offered when the last answer failed or was stopped. */
function Retry(): ReactNode {
  const { messages, answering, send } = useChat((state) => state);
  const asked = messages.findLast(({ role }) => role === "user")?.parts[0];
  const last = messages.at(-1);
  const isUnfinished = last?.role === "user" || last?.parts.some(({ type }) => type === "error");
  if (answering || !isUnfinished || asked?.type !== "text") return null;
  return (
    <div className="flex flex-wrap gap-2">
      <Button size="small" icon={RotateCw} onClick={() => send(asked.text)}>
        Retry
      </Button>
      {last?.answered_by?.kind === "model" && (
        <Button size="small" onClick={() => send(asked.text, undefined, true)}>
          Ask the built-in assistant
        </Button>
      )}
    </div>
  );
}

function Transcript(): ReactNode {
  const messages = useChat((state) => state.messages);
  const answering = useChat((state) => state.answering);
  if (messages.length === 0 && !answering) {
    return (
      <EmptyState
        icon={MessageSquareText}
        title="Talk to your workflow"
        message="Ask what a step does or why it chose a value, or say what you would like changed."
      />
    );
  }
  // A reversed column scrolls from its end, so it follows new text unless the user has scrolled up.
  return (
    <div className="relative flex min-h-0 flex-1 flex-col-reverse overflow-y-auto">
      <div role="log" aria-label="Messages" aria-busy={answering} className="mb-auto space-y-4 p-4">
        {messages.map((message) => (
          <Message key={message.id} message={message} live={answering && message === messages.at(-1)} />
        ))}
        <Retry />
        {answering && (
          <p className="flex items-center gap-2 text-xs text-faint">
            <Spinner />
            Answering…
          </p>
        )}
      </div>
    </div>
  );
}

function Suggestions(): ReactNode {
  const send = useChat((state) => state.send);
  const answering = useChat((state) => state.answering);
  const last = useChat(({ messages }) => messages.at(-1));
  const { modules } = useSession();
  const request = useWorkflow(({ workflow }) =>
    workflow?.steps.map(({ module }) => modules.find(({ name }) => name === module)?.example).find(Boolean),
  );
  const suggestions = last ? last.suggestions : OPENING_SUGGESTIONS.concat(request ?? []);
  if (answering || !suggestions?.length) return null;
  return (
    <ul aria-label="Suggestions" className="flex flex-wrap gap-1.5">
      {suggestions.map((suggestion) => (
        <li key={suggestion}>
          <button
            type="button"
            // The built-in assistant follows up on its own suggestions, also while a model is set.
            onClick={() => send(suggestion, undefined, last?.answered_by?.kind === "builtin")}
            className="rounded-xl border border-line-strong px-2.5 py-1 text-left text-xs text-muted transition-colors hover:border-accent hover:text-ink"
          >
            {suggestion}
          </button>
        </li>
      ))}
    </ul>
  );
}

export function ChatPane(): ReactNode {
  const assistant = useChat((state) => state.assistant);
  const error = useChat((state) => state.error);
  const load = useChat((state) => state.load);
  return (
    <section aria-label="Chat" className="flex min-h-0 flex-col border-l bg-panel">
      <PaneHeader title="Chat">
        {assistant && (
          <Badge tone={assistant.kind === "model" ? "accent" : "neutral"}>{assistantName(assistant)}</Badge>
        )}
        {assistant && <ReadAloudToggle />}
      </PaneHeader>
      {assistant ? <Transcript /> : !error && <Loading>Loading the conversation…</Loading>}
      <div className="mt-auto space-y-2 p-3 pt-2">
        <Notice severity="error">{error}</Notice>
        {assistant ? <Suggestions /> : error && <Button onClick={load}>Try again</Button>}
        <Composer />
      </div>
    </section>
  );
}
