import { basename } from "node:path";
import { readHeader } from "../formats/reader";
import { diskPath } from "../paths";
import { convertFile, outputFault, requireFolderOf } from "../workflow/lone/convert-file";
import { EXIT, print, printJson, tell, UsageError } from "./output";

export async function convert(from: string, to: string, options: { json?: boolean }): Promise<number> {
  const [input, output] = [diskPath(from), diskPath(to)];
  const fault = await outputFault(output, [input]);
  if (fault) throw new UsageError(fault);
  await requireFolderOf(output);
  await convertFile(input, output);
  // A cube or a spectrum converts, though it has no image header.
  const { videoFrames = 1 } = await readHeader(input).catch(() => ({ videoFrames: undefined }));
  if (videoFrames > 1) {
    const frames = videoFrames.toLocaleString("en");
    tell(
      `${basename(input)} is a video of ${frames} frames, and only the first was converted. To stack them, run "noxara process" on its folder.`,
    );
  }
  if (options.json) printJson({ input, output });
  else print(output);
  return EXIT.success;
}
