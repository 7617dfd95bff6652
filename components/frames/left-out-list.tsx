import type { ReactNode } from "react";
import { fileName } from "../../lib/client/format";
import type { LeftOut } from "../../lib/decision";

export function LeftOutList({ files }: { files: LeftOut[] }): ReactNode {
  return (
    <ul className="space-y-2 text-xs wrap-anywhere">
      {files.map(({ path, reason }) => (
        <li key={path}>
          <p title={path} className="font-mono text-2xs">
            {fileName(path)}
          </p>
          <p className="text-muted">{reason}</p>
        </li>
      ))}
    </ul>
  );
}
