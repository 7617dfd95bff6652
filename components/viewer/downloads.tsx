import { Download } from "lucide-react";
import { DropdownMenu } from "radix-ui";
import type { ReactNode } from "react";
import { stepFileUrl } from "../../lib/client/api";
import { fileName } from "../../lib/client/format";
import { formatBytes } from "../../lib/client/format-bytes";
import { useSession } from "../../lib/client/session";
import { roleOf } from "../../lib/modules/info";
import type { Step } from "../../lib/workflow/schema";
import { Button } from "../ui/button";

function describe({ name, metrics = {} }: Step): string {
  const { width_px: width, height_px: height, size_bytes: bytes } = metrics;
  return typeof bytes === "number" ? `${name} · ${width}×${height} · ${formatBytes(bytes)}` : name;
}

/** Each export that is up to date, any other picture whose size a step gives, and the file of the step that is shown. */
export function Downloads({ steps, shown }: { steps: Step[]; shown: Step }): ReactNode {
  const { project, modules } = useSession();
  function offered(step: Step): Step["outputs"] {
    if (roleOf(step, modules) === "export" || step.id === shown.id) return step.outputs;
    return step.metrics?.size_bytes ? step.outputs.slice(0, 1) : [];
  }
  const files = steps
    .filter((step) => step.status === "completed")
    .flatMap((step) =>
      offered(step)
        .filter(({ type }) => type === "file")
        .map(({ path }) => ({
          path,
          from: describe(step),
          href: stepFileUrl(project.id, step, path, { download: true }),
        })),
    );
  if (files.length === 0) return null;
  if (files.length === 1) {
    return (
      <Button asChild size="small" icon={Download}>
        <a download href={files[0].href}>
          <span className="sr-only">Download </span>
          <span className="max-w-28 truncate">{fileName(files[0].path)}</span>
        </a>
      </Button>
    );
  }
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger asChild>
        <Button size="small" icon={Download}>
          Download
        </Button>
      </DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <DropdownMenu.Content
          align="end"
          sideOffset={4}
          className="z-50 rounded-md border border-line-strong bg-raised p-1 text-xs"
        >
          {files.map(({ path, from, href }) => (
            <DropdownMenu.Item key={path} asChild>
              <a
                download
                href={href}
                className="flex h-7 items-center justify-between gap-6 rounded px-2 outline-none data-highlighted:bg-line-strong"
              >
                {fileName(path)} <span className="text-muted">{from}</span>
              </a>
            </DropdownMenu.Item>
          ))}
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}
