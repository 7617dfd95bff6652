import { useCallback, useEffect, useMemo, useState } from "react";
import type { SettingsDraft } from "../../lib/agent/models/schema";
import { useLatest } from "../../lib/client/use-latest";

type Probe<Answer> = { busy: boolean; value?: Answer; error?: string; start: () => void; cancel: () => void };

/**
 * Asks the server that a draft names, on request. Changing the draft or leaving the page cancels the request, and an
 * answer shows only beside the draft that it is about. `ask` must keep its identity between renders.
 */
export function useProbe<Answer>(
  draft: SettingsDraft,
  ask: (draft: SettingsDraft, signal: AbortSignal) => Promise<Answer>,
): Probe<Answer> {
  const [asked, setAsked] = useState<{ draft: SettingsDraft }>();
  const cancel = useCallback((): void => setAsked(undefined), []);
  const isCurrent = asked?.draft === draft;
  useEffect(() => {
    if (!isCurrent) cancel();
  }, [isCurrent, cancel]);
  const load = useMemo(() => asked && ((signal: AbortSignal) => ask(asked.draft, signal)), [asked, ask]);
  const { value, error, loading } = useLatest(load);
  return { busy: loading, value: loading ? undefined : value, error, start: () => setAsked({ draft }), cancel };
}
