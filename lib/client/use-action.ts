import { useState } from "react";
import { messageOf } from "../errors";

export type Action = { busy: boolean; error?: string; run: (work: () => Promise<unknown>) => Promise<void> };

/** The state of something that the user set off, so that its failure can be shown beside its control. */
export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, "run">>({ busy: false });
  async function run(work: () => Promise<unknown>): Promise<void> {
    setState({ busy: true });
    try {
      await work();
      setState({ busy: false });
    } catch (error) {
      setState({ busy: false, error: messageOf(error) });
    }
  }
  return { ...state, run };
}
