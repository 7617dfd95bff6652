// What a DNG states and this build of LibRaw does not hand on.
import type { OpenFile } from "./format";
import { readTiffDirectory } from "./tiff-tags";

export type DngTags = { blackLevels?: number[]; iso?: number };

const TAG = { subfileType: 254, subDirectories: 330, iso: 34855, blackLevel: 50714 } as const;
const MAX_SUBDIRECTORIES = 8;

export async function readDngTags(file: OpenFile): Promise<DngTags> {
  const first = await readTiffDirectory(file);
  const [iso] = await first.numbers(TAG.iso);
  const others = await first.children(TAG.subDirectories, MAX_SUBDIRECTORIES);
  for (const directory of [first, ...others]) {
    // Any other type marks a preview or a mask.
    const [type = 0] = await directory.numbers(TAG.subfileType);
    if (type === 0) return { iso, blackLevels: await directory.numbers(TAG.blackLevel) };
  }
  return { iso };
}
