import { Plus } from "lucide-react";
import { Popover } from "radix-ui";
import { type ReactNode, useCallback, useState } from "react";
import { fetchSuitableModules } from "../../lib/client/api";
import { useRunning, useSession, useWorkflow } from "../../lib/client/session";
import { useAction } from "../../lib/client/use-action";
import { useLatest } from "../../lib/client/use-latest";
import { Button } from "../ui/button";
import { Input } from "../ui/input";
import { Notice } from "../ui/notice";
import { POPOVER_STYLE } from "../ui/popover-style";

function ModulePicker({ onAdded }: { onAdded: () => void }): ReactNode {
  const edit = useWorkflow((state) => state.edit);
  const [search, setSearch] = useState("");
  const { error, busy, run } = useAction();
  const wanted = search.trim().toLowerCase();
  const { modules: all, project } = useSession();
  const suitable = useLatest(useCallback(() => fetchSuitableModules(project.id), [project.id]));
  // If that cannot be found out, every module is offered.
  const modules = suitable.loading ? [] : all.filter(({ name }) => suitable.value?.includes(name) ?? true);
  const byName = modules.filter(({ title, synonyms }) => [title, ...synonyms].join(" ").toLowerCase().includes(wanted));
  const found = [...new Set([...byName, ...modules.filter(({ summary }) => summary.toLowerCase().includes(wanted))])];
  const add = (module: string): Promise<void> => run(() => edit({ type: "add", module }).then(onAdded));
  return (
    <>
      <Input
        compact
        aria-label="Search the modules"
        placeholder="Search…"
        value={search}
        onChange={(event) => setSearch(event.target.value)}
        onKeyDown={({ key }) => key === "Enter" && found[0] && !busy && add(found[0].name)}
      />
      <Notice severity="error">{error}</Notice>
      {found.length === 0 && !suitable.loading && (
        <p className="p-2 text-xs text-faint">No module that suits this picture matches that.</p>
      )}
      <ul className="min-h-0 overflow-y-auto">
        {found.map(({ name, title, summary }) => (
          <li key={name}>
            <button
              type="button"
              disabled={busy}
              onClick={() => add(name)}
              className="w-full rounded px-2 py-1.5 text-left -outline-offset-2 hover:bg-raised"
            >
              <span className="block text-xs font-medium">{title}</span>
              <span className="block text-2xs text-muted">{summary}</span>
            </button>
          </li>
        ))}
      </ul>
    </>
  );
}

/** A new step goes where its module belongs, and can be moved from there. */
export function AddStep(): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <Popover.Root open={open} onOpenChange={setOpen}>
      <Popover.Trigger asChild>
        <Button variant="ghost" size="small" icon={Plus} disabled={useRunning()} className="mr-auto">
          Add step
        </Button>
      </Popover.Trigger>
      <Popover.Portal>
        <Popover.Content
          aria-label="Add a step"
          align="start"
          sideOffset={4}
          collisionPadding={12}
          className={POPOVER_STYLE}
        >
          <ModulePicker onAdded={() => setOpen(false)} />
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  );
}
