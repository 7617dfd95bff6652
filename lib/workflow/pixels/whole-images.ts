import { sum } from "../../imaging/statistics";
import type { Loaded } from "../../modules/filters/contract";
import { memoryBudgetBytes } from "../../settings";
import { createCache } from "./cache";

/** Two 24-megapixel colour images, to compare. */
const LEAST_BYTES = 600 * 2 ** 20;
/** The rest of the budget is for a run. */
const SHARE_OF_BUDGET = 0.25;

/** Files that were read, and steps that were tried in full: an image for each output. */
export const wholeImages = createCache<Loaded[]>(
  Math.max(LEAST_BYTES, SHARE_OF_BUDGET * memoryBudgetBytes()),
  (outputs) => sum(outputs.map(({ image }) => image.data.byteLength)),
);
