import { Fragment, type ReactNode } from "react";
import { formatCount } from "../../lib/client/format";
import { formatBytes } from "../../lib/client/format-bytes";
import { formatFiles } from "../../lib/client/format-files";
import type { CalibrationSummary, ImportSummary } from "../../lib/projects/import-summary";
import type { FrameTypes } from "../../lib/projects/schema";
import { LeftOutList } from "../frames/left-out-list";
import { Button } from "../ui/button";
import { Disclosure } from "../ui/disclosure";
import { Notice } from "../ui/notice";
import { FrameGroups, formatExposure } from "./frame-groups";

const MOST_SKIPPED_OPEN = 4;

export function Part({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <section aria-label={title} className="min-w-0 space-y-2">
      <h2 className="eyebrow">{title}</h2>
      {children}
    </section>
  );
}

function Calibration({ plan }: { plan: CalibrationSummary }): ReactNode {
  const masters = [
    [
      "Dark",
      plan.dark,
      plan.videos ? "None, which a video seldom needs." : "None, so amp glow and some hot pixels may remain.",
    ],
    ["Bias", plan.bias, plan.dark ? "Not needed for the lights: the dark holds it." : "None."],
    ["Flat", plan.flat, `None, so ${plan.videos ? "any" : "vignetting and"} dust shadows will remain.`],
    ...(plan.flat ? [["For the flats", plan.flat_offset, "No bias or flat dark."]] : []),
  ];
  const settings = [plan.filters.join(", "), plan.exposures_seconds.map(formatExposure).join(", ")];
  return (
    <div className="space-y-2 rounded-lg border bg-panel p-3 text-xs wrap-anywhere">
      <h3 className="font-medium">
        {[formatFiles(plan.lights, "light", plan), ...settings].filter(Boolean).join(" · ")}
      </h3>
      <dl className="grid grid-cols-[5rem_1fr] gap-y-1">
        {masters.map(([name, reason, lack]) => (
          <Fragment key={name}>
            <dt className="text-faint">{name}</dt>
            <dd className={reason ? "" : "text-faint"}>{reason ?? lack}</dd>
          </Fragment>
        ))}
      </dl>
      <Notice severity="warning">{plan.warnings.join("\n")}</Notice>
    </div>
  );
}

export function DiskSpace({ disk }: { disk: ImportSummary["disk"] }): ReactNode {
  const needed = disk.copy_bytes + disk.results_bytes;
  const isShort = needed > disk.free_bytes;
  return (
    <div className="text-xs">
      <p className={isShort ? "text-danger" : ""}>
        Needs about {formatBytes(needed)} of disk space; {isShort && "only "}
        {formatBytes(disk.free_bytes)} is free.
      </p>
      <p className="text-faint">
        {disk.copy_bytes > 0
          ? `That includes ${formatBytes(disk.copy_bytes)} of frames to copy.`
          : `The frames (${formatBytes(disk.frames_bytes)}) are linked where the disk allows, and then take no more.`}
      </p>
    </div>
  );
}

type Props = { summary: ImportSummary; onRetype: (types: FrameTypes) => void; onReset?: () => void };

export function FoundFrames({
  summary: { groups, calibration, skipped, warnings },
  onRetype,
  onReset,
}: Props): ReactNode {
  const skippedList = <LeftOutList files={skipped} />;
  return (
    <>
      {groups.length > 0 && (
        <Part title="Frames found">
          <FrameGroups groups={groups} onRetype={onRetype} />
          {onReset && (
            <Button size="small" variant="ghost" onClick={onReset}>
              Undo the corrections
            </Button>
          )}
          <Notice severity="warning">{warnings.join("\n")}</Notice>
        </Part>
      )}
      {calibration.length > 0 && (
        <Part title="Calibration">
          {calibration.map((plan, index) => (
            // biome-ignore lint/suspicious/noArrayIndexKey: two nights' plans may read alike, and they hold no state.
            <Calibration key={index} plan={plan} />
          ))}
        </Part>
      )}
      {skipped.length > 0 && (
        <Part title="Skipped">
          {skipped.length > MOST_SKIPPED_OPEN ? (
            <Disclosure summary={formatCount(skipped.length, "file")}>{skippedList}</Disclosure>
          ) : (
            skippedList
          )}
        </Part>
      )}
    </>
  );
}
