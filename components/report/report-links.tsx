import { Download, FileText } from "lucide-react";
import type { ReactNode } from "react";
import { reportUrl } from "../../lib/client/api";
import { useSession } from "../../lib/client/session";
import { Button } from "../ui/button";

export function ReportLinks(): ReactNode {
  const url = reportUrl(useSession().project.id);
  return (
    <div className="flex items-center pr-1.5">
      <Button asChild variant="ghost" size="small" icon={FileText}>
        <a href={url} target="_blank" rel="noreferrer">
          Report
        </a>
      </Button>
      <Button asChild variant="ghost" size="icon" icon={Download}>
        <a href={`${url}?download=1`} download title="Save the report">
          <span className="sr-only">Save the report</span>
        </a>
      </Button>
    </div>
  );
}
