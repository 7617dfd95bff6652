// A finishing step usually reads what the one before it has just written, so that image is kept in memory.
import { statSync } from "node:fs";
import type { Card, Image } from "../formats/image";
import { readHeader, readImage, uprightCards } from "../formats/reader";

let last: { identity: string; image: Image } | undefined;

/** It survives the rename that publishes a step's output. */
function identityOf(path: string): string {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats ? `${stats.dev} ${stats.ino} ${stats.size} ${stats.mtimeNs}` : "";
}

/** `image` is what the file holds, and must not change afterwards. */
export function handOver(path: string, image: Image): void {
  last = { identity: identityOf(path), image };
}

export async function takeImage(path: string): Promise<{ image: Image; cards: Card[] }> {
  const held = last;
  last = undefined;
  if (held?.identity !== identityOf(path)) return readImage(path);
  return { image: held.image, cards: uprightCards(await readHeader(path)) };
}
