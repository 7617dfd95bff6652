"use client";

import { type ReactNode, useCallback, useEffect } from "react";
import { followStatusWhileVisible } from "../../lib/client/follow-status";
import { openSession, SessionContext } from "../../lib/client/session";
import { useLoad } from "../../lib/client/use-load";
import { ChatDock } from "../chat/chat-dock";
import { AppHeader } from "../ui/app-header";
import { Loading } from "../ui/spinner";
import { WorkflowPane } from "../workflow/workflow-pane";
import { FailurePage } from "./failure-page";
import { ProjectFacts } from "./project-facts";
import { RestoreOffer } from "./restore-offer";
import { Stage } from "./stage";

/** The project page: the workflow and its picture on the left 70%, chat on the right 30%. */
export function Workbench({ projectId }: { projectId: string }): ReactNode {
  const { value: session, error, reload } = useLoad(useCallback(() => openSession(projectId), [projectId]));
  useEffect(() => {
    if (!session) return;
    document.title = `${session.project.name} · Noxara`;
    void session.chat.getState().load();
    return followStatusWhileVisible(session.project.id, session.workflow);
  }, [session]);

  if (error) {
    return (
      <FailurePage title="This project could not be opened" message={error} onRetry={reload}>
        <RestoreOffer projectId={projectId} />
      </FailurePage>
    );
  }
  return (
    <div className="flex min-h-dvh flex-col md:h-dvh">
      <AppHeader>{session && <ProjectFacts project={session.project} />}</AppHeader>
      {session ? (
        <SessionContext value={session}>
          <main className="flex min-h-0 flex-1 flex-col lg:grid lg:grid-cols-[70%_30%] lg:grid-rows-1">
            <div className="grid min-h-0 grow grid-cols-1 md:basis-0 md:grid-cols-[clamp(21rem,36%,26rem)_minmax(0,1fr)] md:grid-rows-1">
              <WorkflowPane />
              <Stage />
            </div>
            <ChatDock />
          </main>
        </SessionContext>
      ) : (
        <Loading>Opening the project…</Loading>
      )}
    </div>
  );
}
