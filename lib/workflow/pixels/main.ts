// The pixel service: a child of the web server, which answers one request at a time.
import { NoxaraError } from "../../errors";
import { renderPixels } from "./render";
import type { PixelReply, PixelRequest } from "./schema";

async function answer({ id, dir, query }: PixelRequest): Promise<PixelReply> {
  try {
    return { id, body: await renderPixels(dir, query) };
  } catch (error) {
    if (error instanceof NoxaraError) return { id, code: error.code, message: error.message };
    return { id, code: "bad_file", message: `${query.path} could not be shown: ${error}` };
  }
}

let queue: Promise<unknown> = Promise.resolve();
process.on("message", (request: PixelRequest) => {
  queue = queue.then(async () => process.send?.(await answer(request)));
});
process.on("disconnect", () => process.exit());
