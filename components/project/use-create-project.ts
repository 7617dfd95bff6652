import { useRouter } from "next/navigation";
import { useTransition } from "react";
import { useAction } from "../../lib/client/use-action";
import type { Project } from "../../lib/projects/schema";

type Creation = {
  busy: boolean;
  error?: string;
  create: (request: () => Promise<Project | Project[]>) => Promise<void>;
};

/** Makes a project and opens it, or several and opens their list. It stays busy until the page has changed, so a second click makes no second one. */
export function useCreateProject(): Creation {
  const router = useRouter();
  const { busy, error, run } = useAction();
  const [opening, startOpening] = useTransition();
  return {
    busy: busy || opening,
    error,
    create: (request) =>
      run(async () => {
        const projects = [await request()].flat();
        startOpening(() => router.push(projects.length === 1 ? `/projects/${projects[0].id}` : "/"));
      }),
  };
}
