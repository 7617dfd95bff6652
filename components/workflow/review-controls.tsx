import { ScanSearch, WandSparkles } from "lucide-react";
import type { ReactNode } from "react";
import type { ChatAction } from "../../lib/agent/schema";
import { useChat, useSession, useWorkflow } from "../../lib/client/session";
import { Button } from "../ui/button";

/** Has the review do something, with no words to understand. The result shows in the chat, under `text`. */
export function useReview(): { isReady: boolean; ask(text: string, action: ChatAction): void } {
  const { chat } = useSession();
  const isIdle = useChat(({ answering, assistant }) => !answering && assistant !== undefined);
  const isDone = useWorkflow(({ workflow }) =>
    workflow?.steps.every(({ status }) => status === "completed" || status === "skipped"),
  );
  return { isReady: isIdle && Boolean(isDone), ask: (text, action) => void chat.getState().send(text, action) };
}

export function ReviewControls(): ReactNode {
  const { isReady, ask } = useReview();
  const hasPicture = useWorkflow(({ workflow }) => workflow?.steps.at(-1)?.preview !== undefined);
  if (!hasPicture) return null;
  return (
    <div
      className="flex h-10 shrink-0 items-center gap-1 border-t px-1.5"
      title={isReady ? undefined : "These need a finished run."}
    >
      <Button
        variant="ghost"
        size="small"
        icon={ScanSearch}
        disabled={!isReady}
        onClick={() => ask("How does it look?", { kind: "review" })}
      >
        Review
      </Button>
      <Button
        variant="ghost"
        size="small"
        icon={WandSparkles}
        disabled={!isReady}
        onClick={() => ask("Make it better", { kind: "improve" })}
      >
        Improve
      </Button>
    </div>
  );
}
