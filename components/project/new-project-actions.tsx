import { FolderOpen, Sparkles } from "lucide-react";
import type { ReactNode } from "react";
import { postSampleProject } from "../../lib/client/api";
import { Button } from "../ui/button";
import { Dialog } from "../ui/dialog";
import { Notice } from "../ui/notice";
import { NewProjectForm } from "./new-project-form";
import { useCreateProject } from "./use-create-project";

export function NewProjectActions({ size }: { size: "medium" | "large" }): ReactNode {
  const sample = useCreateProject();
  return (
    <div className="max-w-md space-y-3">
      <div className="flex flex-wrap justify-center gap-2">
        <Dialog
          title="New project from a folder"
          description="Noxara sorts the frames in the folder and its subfolders, and plans a workflow. Your files are never changed."
          trigger={
            <Button variant="primary" size={size} icon={FolderOpen}>
              New project from a folder
            </Button>
          }
        >
          <NewProjectForm />
        </Dialog>
        <Button size={size} icon={Sparkles} busy={sample.busy} onClick={() => sample.create(postSampleProject)}>
          {sample.busy ? "Simulating a night…" : "Try it with a sample"}
        </Button>
      </div>
      <Notice severity="error">{sample.error}</Notice>
    </div>
  );
}
