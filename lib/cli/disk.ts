import { formatBytes } from "../client/format-bytes";
import { freeDisk, measureDiskUse } from "../projects/disk-use";
import { EXIT, print, printJson } from "./output";

export async function disk(id: string, options: { json?: boolean; clear?: boolean }): Promise<number> {
  const cleared = options.clear ? await freeDisk(id) : undefined;
  const use = cleared ?? (await measureDiskUse(id));
  if (options.json) {
    printJson({ project_id: id, ...use });
    return EXIT.success;
  }
  const linked = use.raw_linked_bytes > 0 ? ` (${formatBytes(use.raw_linked_bytes)} shared with the originals)` : "";
  print(`Raw frames: ${formatBytes(use.raw_bytes)}${linked}`);
  print(`Results:    ${formatBytes(use.results_bytes)}`);
  print(`Other:      ${formatBytes(use.other_bytes)}`);
  print(
    cleared ? `Freed:      ${formatBytes(cleared.freed_bytes)}` : `Clearable:  ${formatBytes(use.clearable_bytes)}`,
  );
  if (use.kept_reason) print(use.kept_reason);
  return EXIT.success;
}
