// The pixel service: a child of the web server, which sends it one request at a time.
import { isNoxaraError, messageOf } from "../../errors";
import { renderPixels } from "./render";
import type { PixelReply, PixelRequest } from "./schema";

async function answer({ dir, query }: PixelRequest): Promise<PixelReply> {
  try {
    return { body: await renderPixels(dir, query) };
  } catch (error) {
    if (isNoxaraError(error)) return { code: error.code, message: error.message };
    return { code: "bad_file", message: `${query.path} could not be shown: ${messageOf(error)}` };
  }
}

process.on("message", async (request: PixelRequest) => process.send?.(await answer(request)));
process.on("disconnect", () => process.exit());
