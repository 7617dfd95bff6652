import { Pencil, Trash2 } from "lucide-react";
import { type ReactNode, useCallback, useState } from "react";
import type { ListedProject } from "../../lib/client/api";
import { deleteProject, fetchDiskUse, patchProjectName } from "../../lib/client/projects-api";
import { useLoad } from "../../lib/client/use-load";
import { Button } from "../ui/button";
import { Dialog } from "../ui/dialog";
import { Input } from "../ui/input";
import { Confirmation } from "./confirmation";
import { DiskDialog } from "./disk-dialog";
import { ExportDialog } from "./export-dialog";

type Props = { project: ListedProject; onChanged: () => void };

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
  // biome-ignore lint/correctness/useExhaustiveDependencies: a run that starts or ends changes the files.
  const disk = useLoad(useCallback(() => fetchDiskUse(id), [id, project.status]));
  return (
    <>
      <DiskDialog project={project} disk={disk} onChanged={onChanged} />
      <ExportDialog project={project} use={disk.value} />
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
