import { Fragment, type ReactNode } from "react";
import { formatCount } from "../../lib/client/format";
import { formatBytes } from "../../lib/client/format-bytes";
import { formatFiles } from "../../lib/client/format-files";
import type { CalibrationSummary, ImportSummary } from "../../lib/projects/import-summary";
import { LeftOutList } from "../frames/left-out-list";
import { Button } from "../ui/button";
import { Disclosure } from "../ui/disclosure";
import { Notice } from "../ui/notice";
import { FrameGroups, formatExposure } from "./frame-groups";
import { StackChoices } from "./stack-choices";
import type { Sorting } from "./use-sorting";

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

export function Calibrations({ plans }: { plans: CalibrationSummary[] }): ReactNode {
  // biome-ignore lint/suspicious/noArrayIndexKey: two nights' plans may read alike, and they hold no state.
  return plans.map((plan, index) => <Calibration key={index} plan={plan} />);
}

type Props = {
  sorting: Sorting<ImportSummary & { problem?: string }>;
  /** The frames are for a project that exists, so each light's stack matters even where there is no choice. */
  isAddition?: boolean;
  /** The frames and their calibration by target, in place of those of the whole folder. */
  children?: ReactNode;
};

export function FoundFrames({
  sorting: { summary, error, loading, correct, reset },
  isAddition,
  children,
}: Props): ReactNode {
  const { groups = [], light_sets = [], calibration = [], skipped = [], warnings = [] } = summary ?? {};
  const skippedList = <LeftOutList files={skipped} />;
  const sets = light_sets.filter(({ options }) => isAddition || options.length > 1);
  return (
    <div aria-busy={loading} className="min-w-0 space-y-5">
      <Notice severity="error">{error ?? summary?.problem}</Notice>
      {children ||
        (groups.length > 0 && (
          <Part title="Frames found">
            <FrameGroups groups={groups} onRetype={(frame_types) => correct({ frame_types })} />
          </Part>
        ))}
      {sets.length > 0 && (
        <Part title="Stacks">
          <StackChoices sets={sets} onChoose={(frame_stacks) => correct({ frame_stacks })} />
        </Part>
      )}
      {groups.length > 0 && <Notice severity="warning">{warnings.join("\n")}</Notice>}
      {reset && (
        <Button size="small" onClick={reset}>
          Undo the corrections
        </Button>
      )}
      {!children && calibration.length > 0 && (
        <Part title={isAddition ? "Calibration afterwards" : "Calibration"}>
          <Calibrations plans={calibration} />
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
    </div>
  );
}

/** The bar under the frames that were found: a failure, the disk space and the buttons. */
export function ImportBar({
  error,
  disk,
  children,
}: {
  error?: string;
  disk?: ImportSummary["disk"];
  children: ReactNode;
}): ReactNode {
  return (
    <div className="shrink-0 space-y-2 border-t bg-panel px-5 py-3">
      <Notice severity="error">{error}</Notice>
      <div className="flex flex-wrap items-center gap-x-4 gap-y-2">
        {disk && <DiskSpace disk={disk} />}
        <div className="ml-auto flex flex-wrap justify-end gap-2">{children}</div>
      </div>
    </div>
  );
}
