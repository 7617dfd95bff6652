// The pixel service: a child of the web server, which sends it one request at a time.

import { createThreadPool } from "../../compute/pool";
import { poolShape } from "../../compute/pool-shape";
import { createInlineExecutor, type Executor } from "../../compute/task";
import { isNoxaraError, messageOf } from "../../errors";
import { renderPixels } from "./render";
import { type PixelReply, type PixelRequest, STOP } from "./schema";

let pool: Executor | undefined;
/** The threads start when a preview first needs them. */
const executor: Executor = {
  ...createInlineExecutor(),
  ...poolShape(),
  run(task, input) {
    pool ??= createThreadPool();
    return pool.run(task, input);
  },
};
let inHand: AbortController | undefined;

async function answer({ dir, query }: PixelRequest): Promise<PixelReply> {
  inHand = new AbortController();
  const { signal } = inHand;
  try {
    return { body: await renderPixels(dir, query, { executor, signal }) };
  } catch (error) {
    if (signal.aborted) return { code: "cancelled", message: "The picture is no longer wanted." };
    if (isNoxaraError(error)) return { code: error.code, message: error.message };
    return { code: "bad_file", message: `${query.path} could not be shown: ${messageOf(error)}` };
  }
}

process.on("message", async (request: PixelRequest | typeof STOP) =>
  request === STOP ? inHand?.abort() : process.send?.(await answer(request)),
);
process.on("disconnect", () => process.exit());
