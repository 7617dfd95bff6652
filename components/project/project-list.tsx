"use client";

import { type ReactNode, useEffect } from "react";
import { fetchProjects, type ListedProject } from "../../lib/client/api";
import { useLoad } from "../../lib/client/use-load";
import { AppHeader } from "../ui/app-header";
import { Loading } from "../ui/spinner";
import { FailurePage } from "./failure-page";
import { NewProjectActions } from "./new-project-actions";
import { ProjectCard } from "./project-card";
import { Welcome } from "./welcome";

const REFRESH_WHILE_RUNNING_MS = 2000;

function ProjectGrid({ projects, onChanged }: { projects: ListedProject[]; onChanged: () => void }): ReactNode {
  return (
    <div className="mx-auto w-full max-w-7xl px-8 py-10">
      <div className="mb-6 flex flex-wrap items-start justify-between gap-4">
        <h1 className="text-2xl font-semibold tracking-tight">Projects</h1>
        <NewProjectActions size="medium" />
      </div>
      <ul className="grid grid-cols-[repeat(auto-fill,minmax(min(20rem,100%),1fr))] gap-5">
        {projects.map((project) => (
          <li key={project.id}>
            <ProjectCard
              project={project}
              hasNamesake={projects.some(({ id, name }) => name === project.name && id !== project.id)}
              onChanged={onChanged}
            />
          </li>
        ))}
      </ul>
    </div>
  );
}

export function ProjectList(): ReactNode {
  const { value: projects, error, reload } = useLoad(fetchProjects);
  useEffect(() => {
    if (!projects?.some(({ status }) => status === "running")) return;
    const timer = setTimeout(reload, REFRESH_WHILE_RUNNING_MS);
    return () => clearTimeout(timer);
  }, [projects, reload]);

  if (error) return <FailurePage title="Your projects could not be listed" message={error} onRetry={reload} />;
  return (
    <div className="flex min-h-dvh flex-col">
      <AppHeader />
      <main className="flex flex-1 flex-col">
        {!projects && <Loading>Loading projects…</Loading>}
        {projects && (projects.length > 0 ? <ProjectGrid projects={projects} onChanged={reload} /> : <Welcome />)}
      </main>
    </div>
  );
}
