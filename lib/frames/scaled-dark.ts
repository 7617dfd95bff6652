import type { Executor } from "../compute/task";
import { openPixels, readHeader } from "../formats/reader";
import { combineToFile } from "./combine";
import type { Layer } from "./frame-tile";
import { cardsToKeep } from "./kept-cards";

/** Writes `bias + factor × (dark − bias)`: thermal signal grows with exposure, and the bias does not. */
export async function writeScaledDark(
  dark: string,
  bias: string,
  factor: number,
  path: string,
  executor: Executor,
): Promise<void> {
  const layerOf = async (master: string, share: number): Promise<Layer> => ({
    source: { layout: await openPixels(master), bayer: null },
    transform: null,
    // The mean of the two layers halves them again.
    gains: [2 * share, 2 * share, 2 * share],
    offsets: [],
    weight: 1,
    noise: [0, 0, 0],
  });
  const { width, height, planes, cards, rowOrder } = await readHeader(dark);
  const layers = [await layerOf(dark, factor), await layerOf(bias, 1 - factor)];
  const history = { keyword: "HISTORY", value: `Noxara calibrate: thermal signal scaled by ${factor}` };
  await combineToFile(
    {
      layers,
      planes,
      rejection: { method: "mean", sigma: 0, iterations: 0, share: 0 },
      pedestals: [],
      mapRejections: false,
    },
    { path, width, height, cards: [...cardsToKeep(cards), history], rowOrder },
    executor,
    () => {},
  );
}
