import { FolderOpen, Sparkles } from "lucide-react";
import Link from "next/link";
import type { ReactNode } from "react";
import { postSampleProject } from "../../lib/client/api";
import { Button } from "../ui/button";
import { Notice } from "../ui/notice";
import { ImportDialog } from "./import-dialog";
import { useCreateProject } from "./use-create-project";

export function NewProjectActions({ size }: { size: "medium" | "large" }): ReactNode {
  const sample = useCreateProject();
  return (
    <div className="max-w-xl space-y-3">
      <div className="flex flex-wrap justify-center gap-2">
        <Button asChild variant="primary" size={size} icon={FolderOpen}>
          <Link href="/new">New project</Link>
        </Button>
        <Button size={size} icon={Sparkles} busy={sample.busy} onClick={() => sample.create(postSampleProject)}>
          {sample.busy ? "Simulating a night…" : "Try it with a sample"}
        </Button>
        <ImportDialog size={size} />
      </div>
      <Notice severity="error">{sample.error}</Notice>
    </div>
  );
}
