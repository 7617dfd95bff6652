import { useCallback, useMemo, useRef, useState } from "react";
import { isUnusable, isUsed, withTick } from "../../lib/client/frame-rows";
import { postFrameChoice } from "../../lib/client/frames-api";
import { useSession } from "../../lib/client/session";
import { messageOf } from "../../lib/errors";
import type { FrameRow } from "../../lib/workflow/frame-table";

/** `savedAt` is the workflow's first revision that holds the tick. */
type Tick = { path: string; keep: boolean; savedAt?: number };

type Ticks = { rows: FrameRow[]; toggle: (row: FrameRow) => void; refusal?: string };

/**
 * Leaves frames out and takes them back. A tick shows at once, on top of `frames`, until a table of its revision has
 * come. Ticks are saved in turn and name no revision, since each means the same whatever else has been edited.
 */
export function useTicks(frames: FrameRow[], revision: number): Ticks {
  const { project, workflow: store } = useSession();
  const [ticks, setTicks] = useState<Tick[]>([]);
  const [refusal, setRefusal] = useState<string>();
  const queue = useRef(Promise.resolve());

  const toggle = useCallback(
    (row: FrameRow): void => {
      if (isUnusable(row)) return;
      const tick = { path: row.path, keep: !isUsed(row) };
      async function save(): Promise<void> {
        const choice = tick.keep ? { take_back: [tick.path] } : { leave_out: [tick.path] };
        const { workflow, problems } = await postFrameChoice(project.id, choice);
        setTicks((all) => all.map((each) => (each === tick ? { ...tick, savedAt: workflow.revision } : each)));
        // The page's next edit must name this revision, even if the status stream has not brought it yet.
        const { workflow: known, activity, receive } = store.getState();
        if (known && known.revision >= workflow.revision) return;
        const { stepId = null, progress = 0, message } = activity ?? {};
        receive({
          status: workflow.status,
          current_step: stepId,
          step_status: null,
          progress,
          message,
          workflow,
          problems,
        });
      }
      setRefusal(undefined);
      setTicks((all) => [...all, tick]);
      queue.current = queue.current.then(save).catch((error) => {
        setTicks((all) => all.filter((each) => each !== tick));
        setRefusal(messageOf(error));
      });
    },
    [project.id, store],
  );

  const rows = useMemo(() => {
    const ahead = ticks.filter(({ savedAt }) => savedAt === undefined || savedAt > revision);
    const keeps = new Map(ahead.map(({ path, keep }) => [path, keep]));
    return frames.map((row) => {
      const keep = keeps.get(row.path);
      return keep === undefined ? row : withTick(row, keep);
    });
  }, [frames, revision, ticks]);
  return { rows, toggle, refusal };
}
