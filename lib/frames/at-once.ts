const OPEN_FILES = 16;

/** Works on a few files at a time, which keeps the disk busy and stays far below the limit on open files. */
export async function eachAtOnce<Item>(
  items: Item[],
  work: (item: Item, index: number) => Promise<void>,
  atOnce: number = OPEN_FILES,
): Promise<void> {
  const queue = items.entries();
  async function drain(): Promise<void> {
    for (const [index, item] of queue) await work(item, index);
  }
  await Promise.all(Array.from({ length: atOnce }, drain));
}
