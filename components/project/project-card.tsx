import { Telescope } from "lucide-react";
import Link from "next/link";
import type { ReactNode } from "react";
import type { ListedProject } from "../../lib/client/api";
import { Picture } from "../ui/picture";
import { WorkflowStatusBadge } from "../workflow/status-badge";
import { ProjectActions } from "./project-actions";
import { describeNight } from "./project-facts";

/** With `hasNamesake`, the id shows too, since all else may be the same. */
type Props = { project: ListedProject; hasNamesake?: boolean; onChanged: () => void };

export function ProjectCard({ project, hasNamesake, onChanged }: Props): ReactNode {
  return (
    <div className="relative h-full">
      <Link
        href={`/projects/${project.id}`}
        prefetch={false}
        className="block h-full overflow-hidden rounded-xl border bg-panel transition-colors hover:border-line-strong hover:bg-card"
      >
        <div className="relative grid aspect-3/2 place-items-center bg-stage text-line-strong">
          {project.thumbnail ? (
            <Picture src={project.thumbnail} alt="" className="absolute size-full object-cover" />
          ) : (
            <Telescope aria-hidden className="size-10" strokeWidth={1} />
          )}
        </div>
        <div className="space-y-1 px-4 pt-3 pb-10">
          <div className="flex items-center justify-between gap-3">
            <h2 className="truncate font-medium">{project.name}</h2>
            <WorkflowStatusBadge status={project.interrupted ? "interrupted" : project.status} />
          </div>
          <p className="truncate text-xs text-faint" title={project.error}>
            {project.error ?? describeNight(project)}
          </p>
          {hasNamesake && <p className="truncate font-mono text-2xs text-faint">{project.id}</p>}
        </div>
      </Link>
      <div className="absolute inset-x-2 bottom-1.5 flex">
        <ProjectActions project={project} onChanged={onChanged} />
      </div>
    </div>
  );
}
