import type { ReactNode } from "react";
import { formatCount, formatDuration } from "../../lib/client/format";
import { formatFiles } from "../../lib/client/format-files";
import { useLatestProject } from "../../lib/client/latest-project";
import type { Project } from "../../lib/projects/schema";
import { LeftOutList } from "../frames/left-out-list";
import { Dialog } from "../ui/dialog";

export function describeNight({ object_name, name, date, file_summary: files }: Project): string {
  const exposure = files.total_exposure_seconds > 0 && formatDuration(files.total_exposure_seconds);
  const object = object_name && !name.includes(object_name) && object_name;
  return [object, date, formatFiles(files.lights, "light", files), exposure].filter(Boolean).join(" · ");
}

function describeCalibration({ file_summary: files }: Project): string {
  const counts = [
    files.darks && formatCount(files.darks, "dark"),
    files.flats && formatCount(files.flats, "flat"),
    files.darkflats && formatCount(files.darkflats, "flat dark"),
    files.bias && formatCount(files.bias, "bias", "bias"),
  ];
  return counts.filter(Boolean).join(", ") || "No calibration frames";
}

function describeEquipment({ equipment, sky }: Project): string {
  const { telescope, camera, filters } = equipment;
  const focalLengthMm = sky?.focal_length_mm ?? equipment.focal_length_mm;
  const depth = sky?.limiting_magnitude && `stars to magnitude ${sky.limiting_magnitude}`;
  const focalLength = focalLengthMm && `${Math.round(focalLengthMm)} mm`;
  return [telescope, focalLength, camera, filters.join(", "), depth].filter(Boolean).join(" · ");
}

/** The project's name and what it was made from, for the app's header. */
export function ProjectFacts({ project: opened }: { project: Project }): ReactNode {
  const project = useLatestProject(opened);
  return (
    <>
      <span aria-hidden className="text-line-strong">
        /
      </span>
      <h1 className="max-w-[40%] shrink-0 truncate font-medium">{project.name}</h1>
      <p className="truncate text-xs text-faint">
        {describeNight(project)} · {describeCalibration(project)}
      </p>
      {project.skipped.length > 0 && (
        <Dialog
          title="Skipped files"
          description="These files were in the folder, but are not part of the project."
          trigger={
            <button type="button" className="shrink-0 rounded text-xs text-warning underline underline-offset-2">
              {formatCount(project.skipped.length, "file")} skipped
            </button>
          }
        >
          <LeftOutList files={project.skipped} />
        </Dialog>
      )}
      <p className="ml-auto shrink-3 truncate text-xs text-faint max-lg:hidden">{describeEquipment(project)}</p>
    </>
  );
}
