import clsx from "clsx";
import { History, Redo2, Undo2 } from "lucide-react";
import { Popover } from "radix-ui";
import { type ReactNode, useCallback, useEffect } from "react";
import { fetchHistory } from "../../lib/client/api";
import { useChat, useRunning, useSession, useWorkflow } from "../../lib/client/session";
import type { Action } from "../../lib/client/use-action";
import { useLatest } from "../../lib/client/use-latest";
import { type HistoryEntry, labelChange } from "../../lib/workflow/changes";
import { Badge } from "../ui/badge";
import { Button } from "../ui/button";
import { Notice } from "../ui/notice";
import { POPOVER_STYLE } from "../ui/popover-style";
import { Loading } from "../ui/spinner";

function Entry({ entry: { author, at, changes, undone } }: { entry: HistoryEntry }): ReactNode {
  const told = changes.filter(({ kind }, index) => kind !== "rewired" || index === 0);
  return (
    <li className="space-y-1 px-1 py-2 text-xs">
      <div className="flex items-center gap-2 text-2xs text-faint">
        <Badge tone={author === "agent" ? "accent" : "neutral"}>{author === "agent" ? "Assistant" : "You"}</Badge>
        {undone && "Undone"}
        <time dateTime={at} className="ml-auto">
          {new Date(at).toLocaleString([], { dateStyle: "medium", timeStyle: "short" })}
        </time>
      </div>
      <p className={clsx("wrap-anywhere", undone && "text-faint line-through")}>{told.map(labelChange).join(". ")}</p>
    </li>
  );
}

/** Undo, redo and the list of edits. A failure is shown by the owner of `action`. */
export function HistoryControls({ action }: { action: Action }): ReactNode {
  const { id } = useSession().project;
  const revision = useWorkflow((state) => state.workflow?.revision);
  const edit = useWorkflow((state) => state.edit);
  const running = useRunning();
  // When an answer ends, its edits become one.
  const answering = useChat((state) => state.answering);
  // biome-ignore lint/correctness/useExhaustiveDependencies: the end of an answer asks again.
  const load = useCallback((signal: AbortSignal) => fetchHistory(id, revision, signal), [id, revision, answering]);
  const { value: history, error } = useLatest(revision === undefined ? undefined : load);
  const possible = { undo: !running && history?.can_undo, redo: !running && history?.can_redo };
  const travel = (type: "undo" | "redo"): unknown => possible[type] && action.run(() => edit({ type }));

  useEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      const key = event.key.toLowerCase();
      const isTyping = event.target instanceof Element && event.target.matches("input, textarea");
      if (isTyping || !(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key)) return;
      event.preventDefault();
      travel(key === "y" || event.shiftKey ? "redo" : "undo");
    }
    window.addEventListener("keydown", onKeyDown);
    return () => window.removeEventListener("keydown", onKeyDown);
  });

  return (
    <>
      <Button
        variant="ghost"
        size="icon"
        icon={Undo2}
        aria-label="Undo"
        title="Undo (Ctrl Z)"
        disabled={!possible.undo}
        onClick={() => travel("undo")}
      />
      <Button
        variant="ghost"
        size="icon"
        icon={Redo2}
        aria-label="Redo"
        title="Redo (Ctrl Shift Z)"
        disabled={!possible.redo}
        onClick={() => travel("redo")}
      />
      <Popover.Root>
        <Popover.Trigger asChild>
          <Button variant="ghost" size="icon" icon={History} aria-label="History" title="History" />
        </Popover.Trigger>
        <Popover.Portal>
          <Popover.Content
            aria-label="History"
            sideOffset={4}
            collisionPadding={12}
            tabIndex={0}
            className={`${POPOVER_STYLE} overflow-y-auto`}
          >
            <Notice severity="error">{error}</Notice>
            {!history && !error && <Loading>Loading the history…</Loading>}
            {history?.entries.length === 0 && <p className="p-2 text-xs text-faint">Nothing has been edited yet.</p>}
            <ol className="divide-y empty:hidden">
              {history?.entries.toReversed().map((entry) => (
                <Entry key={entry.revision} entry={entry} />
              ))}
            </ol>
          </Popover.Content>
        </Popover.Portal>
      </Popover.Root>
    </>
  );
}
