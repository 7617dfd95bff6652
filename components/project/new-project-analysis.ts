import { useEffect, useState } from "react";
import type { AnalysisEvent, FolderAnalysis } from "../../lib/agent/analysis/schema";
import { requestEvents } from "../../lib/client/http";
import { messageOf } from "../../lib/errors";

/** `activity` is set for as long as the analysis goes on. */
export type AnalysisState = { analysis?: FolderAnalysis; activity?: string; error?: string };

/** A new object asks again, also for the same path. */
export type AnalysisOrder = { path: string };

function withEvent(state: AnalysisState, event: AnalysisEvent): AnalysisState {
  switch (event.type) {
    case "progress":
      return { ...state, activity: event.message };
    case "partial":
      return { ...state, analysis: event.analysis };
    case "result":
      return { analysis: event.analysis };
    case "error":
      return { error: event.error.message };
  }
}

/** Follows the analysis of a folder. Nothing of an earlier order shows under a later one. */
export function useFolderAnalysis(order: AnalysisOrder | undefined): AnalysisState {
  const [latest, setLatest] = useState<{ order: AnalysisOrder; state: AnalysisState }>();
  useEffect(() => {
    if (!order) return;
    const controller = new AbortController();
    const { signal } = controller;
    async function follow(current: AnalysisOrder): Promise<void> {
      let state: AnalysisState = {};
      try {
        for await (const event of requestEvents<AnalysisEvent>("/analysis", {
          body: { folder_path: current.path },
          signal,
        })) {
          state = withEvent(state, event);
          if (!signal.aborted) setLatest({ order: current, state });
        }
      } catch (error) {
        state = { ...state, error: messageOf(error) };
      }
      if (!signal.aborted) setLatest({ order: current, state: { ...state, activity: undefined } });
    }
    void follow(order);
    return () => controller.abort();
  }, [order]);
  if (!order) return {};
  return latest?.order === order ? latest.state : { activity: "Looking for frames" };
}
