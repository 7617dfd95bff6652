import { useCallback, useState } from "react";
import { useLatest } from "../../lib/client/use-latest";
import type { SourceBody } from "../../lib/projects/schema";
import type { AnalysisOrder } from "./new-project-analysis";

type SortingCorrections = Omit<SourceBody, "folder_path">;

export type Sorting<Summary> = {
  summary?: Summary;
  error?: string;
  loading: boolean;
  /** The folder and its corrections, as the server takes them. */
  body: SourceBody;
  correct: (change: SortingCorrections) => void;
  /** Present once something is corrected. */
  reset?: () => void;
};

/** What a folder holds, asked again after each correction. `ask` must keep its identity between renders. */
export function useSorting<Summary>(
  order: AnalysisOrder,
  ask: (body: SourceBody, signal: AbortSignal) => Promise<Summary>,
): Sorting<Summary> {
  const [corrections, setCorrections] = useState<SortingCorrections>();
  const load = useCallback(
    (signal: AbortSignal) => ask({ folder_path: order.path, ...corrections }, signal),
    [ask, order, corrections],
  );
  const { value: summary, error, loading } = useLatest(load);
  return {
    summary,
    error,
    loading,
    body: { folder_path: order.path, ...corrections },
    correct: ({ frame_types, frame_stacks }) =>
      setCorrections((old) => ({
        frame_types: { ...old?.frame_types, ...frame_types },
        frame_stacks: { ...old?.frame_stacks, ...frame_stacks },
      })),
    reset: corrections && (() => setCorrections(undefined)),
  };
}
