const OPEN_FILES = 16;

/**
 * Works on a few files at a time, which keeps the disk busy and stays far below the limit on open files. After a failure
 * it starts no more, and lets those in hand end before it rejects.
 */
export async function eachAtOnce<Item>(
  items: Item[],
  work: (item: Item, index: number) => Promise<void>,
  atOnce: number = OPEN_FILES,
): Promise<void> {
  const queue = items.entries();
  const failures: unknown[] = [];
  async function drain(): Promise<void> {
    for (const [index, item] of queue) {
      if (failures.length > 0) return;
      await work(item, index).catch((error: unknown) => failures.push(error));
    }
  }
  await Promise.all(Array.from({ length: atOnce }, drain));
  if (failures.length > 0) throw failures[0];
}
