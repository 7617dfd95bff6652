import { createContext, useContext } from "react";
import { type StoreApi, useStore } from "zustand";
import type { ModuleInfo } from "../modules/info";
import type { Project } from "../projects/schema";
import { fetchModules, fetchProject } from "./api";
import { type ChatState, createChatStore } from "./chat-store";
import { followProject } from "./latest-project";
import { createWorkflowStore, type WorkflowState, type WorkflowStore } from "./workflow-store";

/** Everything that the page holds about the open project. */
export type Session = { project: Project; modules: ModuleInfo[]; workflow: WorkflowStore; chat: StoreApi<ChatState> };

export const SessionContext = createContext<Session | null>(null);

export async function openSession(projectId: string): Promise<Session> {
  const [project, modules] = await Promise.all([fetchProject(projectId), fetchModules()]);
  const workflow = createWorkflowStore(project.id);
  followProject(project, workflow);
  return { project, modules, workflow, chat: createChatStore(project.id) };
}

export function useSession(): Session {
  const session = useContext(SessionContext);
  if (!session) throw new Error("This component must be rendered inside a project's workbench.");
  return session;
}

export function useWorkflow<Slice>(select: (state: WorkflowState) => Slice): Slice {
  return useStore(useSession().workflow, select);
}

export function useRunning(): boolean {
  return useWorkflow((state) => state.workflow?.status === "running");
}

export function useChat<Slice>(select: (state: ChatState) => Slice): Slice {
  return useStore(useSession().chat, select);
}
