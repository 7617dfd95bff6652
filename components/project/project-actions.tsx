import { Pencil, Trash2 } from "lucide-react";
import { Dialog as Primitive } from "radix-ui";
import { type ReactNode, type SyntheticEvent, useRef, useState } from "react";
import { deleteProject, patchProjectName } from "../../lib/client/projects-api";
import { useAction } from "../../lib/client/use-action";
import type { Project } from "../../lib/projects/schema";
import { Button } from "../ui/button";
import { Dialog } from "../ui/dialog";
import { Input } from "../ui/input";
import { Notice } from "../ui/notice";

type FormProps = {
  verb: string;
  danger?: boolean;
  work: () => Promise<void>;
  onDone: () => void;
  children?: ReactNode;
};

/** The body of a dialog, which it closes once the work has succeeded. */
function Confirmation({ verb, danger, work, onDone, children }: FormProps): ReactNode {
  const { busy, error, run } = useAction();
  const cancel = useRef<HTMLButtonElement>(null);
  function submit(event: SyntheticEvent): void {
    event.preventDefault();
    void run(async () => {
      await work();
      cancel.current?.click();
      onDone();
    });
  }
  return (
    <form onSubmit={submit} className="grid gap-3">
      {children}
      <Notice severity="error">{error}</Notice>
      <div className="flex justify-end gap-2">
        <Primitive.Close asChild>
          <Button ref={cancel}>Cancel</Button>
        </Primitive.Close>
        <Button type="submit" variant="primary" busy={busy} className={danger ? "bg-danger!" : ""}>
          {verb}
        </Button>
      </div>
    </form>
  );
}

type Props = { project: Project; onChanged: () => void };

function RenameForm({ project, onChanged }: Props): ReactNode {
  const [name, setName] = useState(project.name);
  return (
    <Confirmation verb="Rename" work={() => patchProjectName(project.id, name)} onDone={onChanged}>
      <Input aria-label="Name" required value={name} onChange={({ target }) => setName(target.value)} />
    </Confirmation>
  );
}

export function ProjectActions({ project, onChanged }: Props): ReactNode {
  const { id, name, source_folder: source } = project;
  const originals = source ? "The folder that you made it from is not touched." : "";
  return (
    <>
      <Dialog
        title="Rename the project"
        description="Its folder and its address stay the same."
        trigger={<Button variant="ghost" size="icon" icon={Pencil} title="Rename" aria-label={`Rename ${name}`} />}
      >
        <RenameForm project={project} onChanged={onChanged} />
      </Dialog>
      <Dialog
        title={`Delete “${name}”?`}
        description={`Its results, workflow, chat and own copy of the frames are removed for good. ${originals}`}
        trigger={<Button variant="ghost" size="icon" icon={Trash2} title="Delete" aria-label={`Delete ${name}`} />}
      >
        <Confirmation verb="Delete project" danger work={() => deleteProject(id)} onDone={onChanged} />
      </Dialog>
    </>
  );
}
