import { MessageSquareText, X } from "lucide-react";
import { Dialog } from "radix-ui";
import { type ReactNode, useEffect, useState, useSyncExternalStore } from "react";
import { useChat } from "../../lib/client/session";
import { Button } from "../ui/button";
import { ChatPane } from "./chat-pane";

/** Tailwind's `lg`. */
const WIDE = "(min-width: 64rem)";
/** Asking again holds no connection open, of which a browser has only six for a server. */
const CATCH_UP_MS = { waiting: 700, idle: 3000 };

function watchWidth(notify: () => void): () => void {
  const query = matchMedia(WIDE);
  query.addEventListener("change", notify);
  return () => query.removeEventListener("change", notify);
}

/** The chat beside the workflow or, on a narrow screen, in a drawer. It also follows what other tabs say. */
export function ChatDock(): ReactNode {
  const isWide = useSyncExternalStore(
    watchWidth,
    () => matchMedia(WIDE).matches,
    () => true,
  );
  const [open, setOpen] = useState(false);
  const { answering, pending, catchUp } = useChat((state) => state);
  useEffect(() => {
    if (answering) setOpen(!isWide);
    const timer = setInterval(() => document.hidden || catchUp(), CATCH_UP_MS[pending ? "waiting" : "idle"]);
    return () => clearInterval(timer);
  }, [answering, pending, isWide, catchUp]);

  if (isWide) return <ChatPane />;
  return (
    <Dialog.Root open={open} onOpenChange={setOpen}>
      {/* A bar of its own, since a floating button would cover some view's controls. */}
      <div className="sticky bottom-0 z-30 flex shrink-0 justify-end border-t bg-panel px-3 py-1.5">
        <Dialog.Trigger asChild>
          <Button variant="primary" icon={MessageSquareText}>
            Chat
          </Button>
        </Dialog.Trigger>
      </div>
      <Dialog.Portal>
        <Dialog.Overlay className="fixed inset-0 z-40 bg-stage/60" />
        <Dialog.Content
          aria-describedby={undefined}
          className="fixed inset-y-0 right-0 z-40 grid w-[min(26rem,92vw)] grid-cols-1 grid-rows-1 outline-none"
        >
          <Dialog.Title className="sr-only">Chat drawer</Dialog.Title>
          <ChatPane />
          <Dialog.Close asChild>
            <Button variant="ghost" size="icon" icon={X} aria-label="Close" className="absolute top-2.5 right-2" />
          </Dialog.Close>
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
