import { type ReactNode, type SyntheticEvent, useId, useState } from "react";
import { postProject } from "../../lib/client/api";
import { Button } from "../ui/button";
import { Input } from "../ui/input";
import { Notice } from "../ui/notice";
import { useCreateProject } from "./use-create-project";

export function NewProjectForm(): ReactNode {
  const id = useId();
  const [folder, setFolder] = useState("");
  const [name, setName] = useState("");
  const { busy, error, create } = useCreateProject();

  function submit(event: SyntheticEvent): void {
    event.preventDefault();
    // File managers put quotes around a copied path.
    const path = folder.trim().replace(/^(["'])(.+)\1$/, "$2");
    void create(() => postProject({ folder_path: path, name: name.trim() || undefined }));
  }

  return (
    <form onSubmit={submit} className="space-y-4">
      <div className="grid gap-1.5">
        <label htmlFor={`${id}-folder`} className="text-xs font-medium">
          Folder path
        </label>
        <Input
          id={`${id}-folder`}
          value={folder}
          onChange={(event) => setFolder(event.target.value)}
          placeholder="The full path of a folder on this computer"
          aria-invalid={Boolean(error)}
        />
        <Notice severity="error">{error}</Notice>
      </div>
      <div className="grid gap-1.5">
        <label htmlFor={`${id}-name`} className="text-xs font-medium">
          Name <span className="font-normal text-faint">(optional)</span>
        </label>
        <Input
          id={`${id}-name`}
          value={name}
          onChange={(event) => setName(event.target.value)}
          placeholder="Taken from the frames' headers"
        />
      </div>
      <div className="flex justify-end pt-1">
        <Button type="submit" variant="primary" busy={busy} disabled={!folder.trim()}>
          {busy ? "Reading the frames…" : "Create project"}
        </Button>
      </div>
    </form>
  );
}
