import { readdirSync, statSync } from "node:fs";
import type { ToolContext, ToolOutput } from "../lib/agent/tool";
import { countOf } from "../lib/agent/wording";
import { NoxaraError } from "../lib/errors";
import { diskPath } from "../lib/paths";
import { isVisible, resolveVisible } from "./support/visible-paths";

const PAGE_SIZE = 30;

export default function listFiles(args: { folder_path: string; offset: number }, context: ToolContext): ToolOutput {
  const folder = resolveVisible(args.folder_path, context);
  if (!statSync(folder).isDirectory()) {
    throw new NoxaraError("invalid", `${args.folder_path} is a file, where a folder was expected.`);
  }
  const names = readdirSync(folder)
    .filter((name) => !name.startsWith(".") && isVisible(diskPath(folder, name), context))
    .toSorted(new Intl.Collator("en", { numeric: true }).compare);
  const folders = names.filter((name) => statSync(diskPath(folder, name), { throwIfNoEntry: false })?.isDirectory());
  const files = names.filter((name) => !folders.includes(name));
  const end = args.offset + PAGE_SIZE;
  return {
    summary: `Found ${countOf(folders.length, "folder")} and ${countOf(files.length, "file")} in ${args.folder_path === "." ? "the project" : args.folder_path}`,
    data: {
      total: names.length,
      entries: [...folders.map((name) => `${name}/`), ...files].slice(args.offset, end),
      next_offset: end < names.length ? end : undefined,
    },
  };
}
