import type { ReactNode } from "react";
import { formatDuration } from "../../lib/client/format";
import type { Outlook, PlottedStack } from "../../lib/diagnosis/schema";

const HEADINGS = ["Stack", "Frames", "Time", "Subject over noise"];

export function OutlookCard({ outlook, stacks }: { outlook: Outlook; stacks: PlottedStack[] }): ReactNode {
  return (
    <>
      <h2 className="eyebrow pt-1">What more hours would give</h2>
      <div className="space-y-2 rounded-lg border bg-card p-3 wrap-anywhere">
        <p>{outlook.summary}</p>
        {outlook.filters.length > 1 && (
          <table className="w-full text-left text-xs tabular-nums">
            <thead className="text-faint">
              <tr>
                {HEADINGS.map((heading) => (
                  <th key={heading} className="pr-2 font-normal">
                    {heading}
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {outlook.filters.map(({ step_id, frames, hours, subject_snr }) => (
                <tr key={step_id}>
                  <td className="pr-2">{stacks.find((stack) => stack.step_id === step_id)?.name}</td>
                  <td>{frames}</td>
                  <td>{hours ? formatDuration(3600 * hours) : "–"}</td>
                  <td>{subject_snr ? `${subject_snr}×` : "–"}</td>
                </tr>
              ))}
            </tbody>
          </table>
        )}
      </div>
    </>
  );
}
