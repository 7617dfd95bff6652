import { type ReactNode, useEffect, useState } from "react";
import { formatCount } from "../../lib/client/format";
import { formatBytes } from "../../lib/client/format-bytes";
import { requestJson } from "../../lib/client/http";
import type { ClusterStatus } from "../../lib/compute/cluster/status";
import { Disclosure } from "../ui/disclosure";
import { Notice } from "../ui/notice";

const REFRESH_MS = 2000;

/** Asks again and again while there is a cluster and the tab shows, and otherwise only once. */
function useClusterStatus(): ClusterStatus | undefined {
  const [status, setStatus] = useState<ClusterStatus>();
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const leaving = new AbortController();
    async function refresh(): Promise<void> {
      const latest = document.hidden
        ? undefined
        : await requestJson<ClusterStatus>("/cluster", { signal: leaving.signal }).catch(() => undefined);
      if (leaving.signal.aborted) return;
      if (latest) setStatus(latest);
      if (latest?.enabled !== false) timer = setTimeout(refresh, REFRESH_MS);
    }
    void refresh();
    return () => {
      leaving.abort();
      clearTimeout(timer);
    };
  }, []);
  return status;
}

/** Renders nothing unless runs go to a cluster. */
export function WorkerList(): ReactNode {
  const status = useClusterStatus();
  if (!status?.enabled) return null;
  const { workers, error } = status;
  const able = workers.filter(({ refusal }) => !refusal);
  const busy = able.filter(({ jobs_active }) => jobs_active > 0).length;
  return (
    <section aria-label="Workers" className="max-h-48 shrink-0 space-y-1 overflow-y-auto border-t p-2 text-xs">
      <Notice severity="error">{error}</Notice>
      <Notice severity="warning">
        {!error && able.length === 0 && "No worker can take a run. Start one with “noxara worker”."}
      </Notice>
      {workers.length > 0 && (
        <Disclosure
          summary={`${formatCount(able.length, "worker")}, ${busy > 0 ? `${busy} busy` : "idle"}${able.length < workers.length ? `; ${workers.length - able.length} unfit` : ""}`}
        >
          <ul className="space-y-1.5">
            {workers.map(({ name, refusal, threads, jobs_active, jobs_done, downloaded_bytes }) => (
              <li key={name}>
                <p className="truncate font-medium">{name}</p>
                <p className={refusal ? "text-warning" : "text-muted tabular-nums"}>
                  {refusal
                    ? `It ${refusal}, so it takes no work.`
                    : `${formatCount(threads, "thread")} · ${jobs_active} in hand · ${jobs_done} done · ${formatBytes(downloaded_bytes)} fetched`}
                </p>
              </li>
            ))}
          </ul>
        </Disclosure>
      )}
    </section>
  );
}
