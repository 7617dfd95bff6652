import { ArrowUp, Square } from "lucide-react";
import type { KeyboardEvent, ReactNode } from "react";
import { useChat } from "../../lib/client/session";
import { useDictation } from "../../lib/client/voice/use-dictation";
import { Button } from "../ui/button";
import { DictationStatus, TalkButton } from "./talk-button";

export function Composer(): ReactNode {
  const { draft, setDraft, addToDraft, send, stop, answering, assistant } = useChat((state) => state);
  const dictation = useDictation(addToDraft);
  const ready = assistant !== undefined && !answering && draft.trim() !== "";

  function submit(): void {
    if (!ready) return;
    setDraft("");
    void send(draft.trim());
  }

  function submitOnEnter(event: KeyboardEvent): void {
    if (event.key !== "Enter" || event.shiftKey || event.nativeEvent.isComposing) return;
    event.preventDefault();
    submit();
  }

  return (
    <>
      <DictationStatus dictation={dictation} />
      <div className="flex items-end gap-2">
        <TalkButton dictation={dictation} />
        <div className="flex min-h-11 min-w-0 flex-1 items-end gap-2 rounded-lg border border-line-strong bg-page p-1.5 focus-within:border-accent">
          <textarea
            aria-label="Message"
            placeholder="Ask why, or say what to change…"
            rows={1}
            value={draft}
            onChange={(event) => setDraft(event.target.value)}
            onKeyDown={submitOnEnter}
            className="field-sizing-content max-h-40 min-w-0 flex-1 resize-none px-1.5 py-1 outline-none placeholder:text-faint"
          />
          {answering ? (
            <Button size="icon" icon={Square} aria-label="Stop answering" onClick={stop} />
          ) : (
            <Button variant="primary" size="icon" icon={ArrowUp} aria-label="Send" disabled={!ready} onClick={submit} />
          )}
        </div>
      </div>
    </>
  );
}
