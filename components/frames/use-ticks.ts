import { useCallback, useMemo, useState } from "react";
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

  const toggle = useCallback(
    (row: FrameRow): void => {
      if (isUnusable(row)) return;
      const tick = { path: row.path, keep: !isUsed(row) };
      async function save(): ReturnType<typeof postFrameChoice> {
        const result = await postFrameChoice(project.id, { [tick.keep ? "take_back" : "leave_out"]: [tick.path] });
        const savedAt = result.workflow.revision;
        setTicks((all) => all.map((each) => (each === tick ? { ...tick, savedAt } : each)));
        return result;
      }
      setRefusal(undefined);
      setTicks((all) => [...all, tick]);
      store
        .getState()
        .request(save)
        .catch((error) => {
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
