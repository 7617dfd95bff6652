import { useCallback, useEffect, useState } from "react";
import { messageOf } from "../errors";

type Outcome<Value> = { value?: Value; error?: string };

/** Calls `load`, which must keep its identity between renders. Neither field is set until the first answer. */
export function useLoad<Value>(load: () => Promise<Value>): Outcome<Value> & { reload: () => void } {
  const [outcome, setOutcome] = useState<Outcome<Value>>({});
  const reload = useCallback((): void => {
    load().then(
      (value) => setOutcome({ value }),
      (error) => setOutcome({ error: messageOf(error) }),
    );
  }, [load]);
  useEffect(reload, [reload]);
  return { ...outcome, reload };
}
