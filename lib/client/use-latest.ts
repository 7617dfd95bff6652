import { useEffect, useState } from "react";
import { messageOf } from "../errors";

type Load<Value> = (signal: AbortSignal) => Promise<Value>;

/** Loads whenever `load` changes, and drops what an earlier one answers late. The last value stays meanwhile. */
export function useLatest<Value>(load: Load<Value> | undefined): { value?: Value; error?: string; loading: boolean } {
  const [outcome, setOutcome] = useState<{ load?: Load<Value>; value?: Value; error?: string }>({});
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    load?.(signal).then(
      (value) => signal.aborted || setOutcome({ load, value }),
      (error) => signal.aborted || setOutcome({ load, error: messageOf(error) }),
    );
    return () => controller.abort();
  }, [load]);
  if (!load) return { loading: false };
  const loading = outcome.load !== load;
  return { value: outcome.value, error: loading ? undefined : outcome.error, loading };
}
