import { Download, FileText } from "lucide-react";
import { type ReactNode, useSyncExternalStore } from "react";
import { reportUrl } from "../../lib/client/api";
import { isNightMode, watchNightMode } from "../../lib/client/night-mode";
import { useSession } from "../../lib/client/session";
import { Button } from "../ui/button";
import { AcquisitionDialog } from "./acquisition-dialog";

export function ReportLinks(): ReactNode {
  const url = reportUrl(useSession().project.id);
  // The report runs no script, so it is told. The saved one is for others, and stays as it is.
  const isNight = useSyncExternalStore(watchNightMode, isNightMode, () => false);
  return (
    <div className="flex items-center pr-1.5">
      <AcquisitionDialog />
      <Button asChild variant="ghost" size="small" icon={FileText}>
        <a href={isNight ? `${url}?night=1` : url} target="_blank" rel="noreferrer">
          <span className="@max-sm:sr-only">Report</span>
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
