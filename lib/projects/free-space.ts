import { mkdir, stat, statfs } from "node:fs/promises";
import { storageFolder } from "../settings";

/** The disk that holds the projects: its device number, and the bytes that this user may still write. */
export async function storageDisk(): Promise<{ device: number; freeBytes: number }> {
  const folder = storageFolder();
  await mkdir(folder, { recursive: true });
  const [{ dev }, { bavail, bsize }] = await Promise.all([stat(folder), statfs(folder)]);
  return { device: dev, freeBytes: bavail * bsize };
}
