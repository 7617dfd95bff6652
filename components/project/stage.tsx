import { Tabs } from "radix-ui";
import { type ReactNode, useEffect, useState } from "react";
import { useWorkflow } from "../../lib/client/session";
import { DiagnosisPane } from "../diagnosis/diagnosis-pane";
import { FramesPane } from "../frames/frames-pane";
import { ReportLinks } from "../report/report-links";
import { TAB_STYLE } from "../ui/tabs";
import { ViewerPane } from "../viewer/viewer-pane";
import { JsonView } from "../workflow/json-view";

const VIEWS = { Picture: ViewerPane, Frames: FramesPane, Diagnosis: DiagnosisPane, JSON: JsonView };

/** What shows beside the steps. */
export function Stage(): ReactNode {
  const [shown, setShown] = useState("Picture");
  const pictured = useWorkflow((state) => state.draft?.step_id ?? state.viewedStepId);
  useEffect(() => {
    if (pictured) setShown("Picture");
  }, [pictured]);
  return (
    <Tabs.Root value={shown} onValueChange={setShown} className="flex min-h-0 min-w-0 flex-col max-md:h-[80dvh]">
      <div className="@container flex shrink-0 justify-between border-b bg-panel">
        <Tabs.List aria-label="Views" className="flex gap-4 px-3">
          {Object.keys(VIEWS).map((name) => (
            <Tabs.Trigger key={name} value={name} className={TAB_STYLE}>
              {name}
            </Tabs.Trigger>
          ))}
        </Tabs.List>
        <ReportLinks />
      </div>
      {Object.entries(VIEWS).map(([name, View]) => (
        // Unapplied JSON must survive a look at the picture.
        <Tabs.Content
          key={name}
          value={name}
          forceMount={name === "JSON" || undefined}
          className="grid min-h-0 flex-1 grid-cols-1 grid-rows-1 -outline-offset-2 data-[state=inactive]:hidden"
        >
          <View />
        </Tabs.Content>
      ))}
    </Tabs.Root>
  );
}
