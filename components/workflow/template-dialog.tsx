import { LayoutTemplate } from "lucide-react";
import { Dialog as Primitive } from "radix-ui";
import { type ReactNode, type SyntheticEvent, useRef, useState } from "react";
import { useRunning, useSession, useWorkflow } from "../../lib/client/session";
import { fetchTemplates, postTemplate } from "../../lib/client/templates-api";
import { useAction } from "../../lib/client/use-action";
import { useLoad } from "../../lib/client/use-load";
import type { TemplateListing } from "../../lib/workflow/templates";
import { Badge } from "../ui/badge";
import { Button } from "../ui/button";
import { Dialog } from "../ui/dialog";
import { Input } from "../ui/input";
import { Notice } from "../ui/notice";
import { Loading } from "../ui/spinner";

type Templates = TemplateListing["templates"];

function Choice({ templates }: { templates: Templates }): ReactNode {
  const { modules } = useSession();
  const present = useWorkflow((state) => state.workflow?.template);
  const edit = useWorkflow((state) => state.edit);
  const running = useRunning();
  const [chosen, setChosen] = useState(present);
  const { busy, error, run } = useAction();
  const close = useRef<HTMLButtonElement>(null);
  const template = templates.find(({ name }) => name === chosen);
  const titles = template?.steps.map(({ module }) => modules.find(({ name }) => name === module)?.title ?? module);
  async function apply(name: string): Promise<void> {
    await edit({ type: "template", name });
    close.current?.click();
  }
  return (
    <div className="space-y-3">
      <div role="radiogroup" aria-label="Templates" className="max-h-[42vh] divide-y overflow-y-auto rounded-md border">
        {templates.map(({ name, title, summary, built_in }) => (
          <label key={name} className="flex cursor-pointer gap-2.5 px-3 py-1.5 hover:bg-card has-checked:bg-raised">
            <input
              type="radio"
              name="template"
              checked={name === chosen}
              onChange={() => setChosen(name)}
              className="mt-1 self-start accent-accent"
            />
            <span className="min-w-0 flex-1 wrap-anywhere">
              <span className="flex items-center gap-2 font-medium">
                {title}
                {!built_in && <Badge tone="neutral">Yours</Badge>}
                {name === present && <Badge tone="accent">In use</Badge>}
              </span>
              <span className="block text-xs text-muted">{summary}</span>
            </span>
          </label>
        ))}
      </div>
      <div className="flex items-start gap-4">
        <p className="min-h-12 flex-1 text-xs text-muted">{titles?.join(" → ")}</p>
        <Button
          variant="primary"
          busy={busy}
          disabled={!template || running}
          onClick={() => template && run(() => apply(template.name))}
        >
          Use template
        </Button>
        <Primitive.Close ref={close} hidden />
      </div>
      <Notice severity="error">{error}</Notice>
    </div>
  );
}

function SaveForm({ templates, onSaved }: { templates: Templates; onSaved: () => void }): ReactNode {
  const { project } = useSession();
  const [title, setTitle] = useState("");
  const [saved, setSaved] = useState<{ name: string; warnings: string[] }>();
  const { busy, error, run } = useAction();
  const replace = templates.some((each) => !each.built_in && each.title === title.trim());
  function submit(event: SyntheticEvent): void {
    event.preventDefault();
    setSaved(undefined);
    void run(async () => {
      setSaved(await postTemplate(project.id, { title, replace }));
      setTitle("");
      onSaved();
    });
  }
  return (
    <form onSubmit={submit} className="space-y-2 border-t pt-4">
      <div className="flex items-end gap-2">
        {/* biome-ignore lint/a11y/noLabelWithoutControl: Input is the control. */}
        <label className="grid flex-1 gap-1.5 text-xs font-medium">
          Save this workflow as a template
          <Input
            required
            placeholder="Its title"
            value={title}
            onChange={({ target }) => setTitle(target.value)}
            className="h-8! font-normal"
          />
        </label>
        <Button type="submit" busy={busy}>
          {replace ? "Replace" : "Save"}
        </Button>
      </div>
      <p role="status" className="text-xs wrap-anywhere text-good empty:hidden">
        {saved && `Saved as ${saved.name}. Every project can use it.`}
      </p>
      <Notice severity="warning">{saved?.warnings.join(" ")}</Notice>
      <Notice severity="error">{error}</Notice>
    </form>
  );
}

function Contents(): ReactNode {
  const { value: listing, error, reload } = useLoad(fetchTemplates);
  if (!listing) return error ? <Notice severity="error">{error}</Notice> : <Loading>Loading the templates…</Loading>;
  return (
    <div className="space-y-3">
      <Choice templates={listing.templates} />
      <Notice severity="warning">{listing.broken.map(({ message }) => message).join("\n")}</Notice>
      <SaveForm templates={listing.templates} onSaved={reload} />
    </div>
  );
}

/** Which template the workflow came from and why, and the way to another. */
export function TemplateDialog(): ReactNode {
  const name = useWorkflow((state) => state.workflow?.template);
  const reason = useWorkflow((state) => state.workflow?.template_reason);
  return (
    <Dialog
      title="Templates"
      description="Choosing one replaces the steps and their settings, as one edit that you can undo. Unchanged steps keep their results."
      trigger={
        <button
          type="button"
          className="shrink-0 rounded-md px-2 py-1 text-left text-xs transition-colors hover:bg-raised"
        >
          <span className="flex items-center gap-1.5">
            <LayoutTemplate aria-hidden className="size-3.5 shrink-0 text-muted" />
            <span className="truncate font-medium">{name ? `Template: ${name}` : "No template"}</span>
            <span className="ml-auto shrink-0 text-accent">Change or save</span>
          </span>
          {name && <span className="mt-0.5 block wrap-anywhere text-faint">{reason}</span>}
        </button>
      }
    >
      <Contents />
    </Dialog>
  );
}
