import { FileWarning } from "lucide-react";
import { type ReactNode, useCallback } from "react";
import { fetchHeader } from "../../lib/client/frames-api";
import { useSession } from "../../lib/client/session";
import { useLatest } from "../../lib/client/use-latest";
import { EmptyState } from "../ui/empty-state";
import { Loading } from "../ui/spinner";

export function FrameHeader({ path }: { path: string }): ReactNode {
  const { id } = useSession().project;
  const { value, error, loading } = useLatest(
    useCallback((signal: AbortSignal) => fetchHeader(id, path, signal), [id, path]),
  );
  if (error) return <EmptyState icon={FileWarning} title="The header could not be read" message={error} />;
  if (!value) return <Loading>Reading the header…</Loading>;
  return (
    <section
      aria-label="Header cards"
      aria-busy={loading}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: it is scrolled from the keyboard.
      tabIndex={0}
      className="min-h-0 flex-1 overflow-auto px-3 py-2 -outline-offset-2"
    >
      <table className="w-full font-mono text-2xs">
        <tbody>
          {value.cards.map(({ keyword, value: content, comment }, index) => (
            // biome-ignore lint/suspicious/noArrayIndexKey: keywords repeat, and cards never move.
            <tr key={index} className="align-top *:py-0.5">
              <th scope="row" className="w-24 pr-3 text-left font-normal text-accent">
                {keyword}
              </th>
              <td className="pr-3 wrap-anywhere">{String(content ?? "")}</td>
              <td className="text-faint wrap-anywhere">{comment}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}
