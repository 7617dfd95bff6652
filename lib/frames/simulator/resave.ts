// For tests: a simulated frame, saved again as another program would have.
import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { type FitsOptions, writeFits } from "../../formats/fits-writer";
import type { CardValue } from "../../formats/image";
import { readImage } from "../../formats/reader";

/** `changes` are set in the header, where null removes a card. */
export async function resave(
  from: string,
  to: string,
  changes: Record<string, CardValue> = {},
  options: FitsOptions = { sample: "u16" },
): Promise<void> {
  const { image, cards } = await readImage(from);
  const values = { ...Object.fromEntries(cards.map(({ keyword, value }) => [keyword, value])), ...changes };
  const kept = Object.entries(values).flatMap(([keyword, value]) => (value === null ? [] : { keyword, value }));
  mkdirSync(dirname(to), { recursive: true });
  writeFits(to, image, kept, options);
}
