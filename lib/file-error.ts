import { type ErrorCode, NoxaraError } from "./errors";

const NO_PERMISSION: [ErrorCode, string] = ["forbidden", "is not open to this user. Check its permissions."];
const UNPLUGGED: [ErrorCode, string] = ["failed", "could not be reached. Check that its drive is still connected."];

const EXPLANATIONS: Record<string, [ErrorCode, string]> = {
  ENOENT: ["not_found", "does not exist."],
  ENOTDIR: ["not_found", "does not exist: part of its path is a file."],
  EISDIR: ["bad_file", "is a folder, where a file was expected."],
  EACCES: NO_PERMISSION,
  EPERM: NO_PERMISSION,
  EROFS: ["forbidden", "is on a read-only disk."],
  ENOSPC: ["failed", "could not be written, because the disk is full. Free some space and try again."],
  EDQUOT: ["failed", "could not be written, because your disk quota is used up. Free some space and try again."],
  EFBIG: ["failed", "could not be written, because it is larger than this disk allows a file to be."],
  EIO: UNPLUGGED,
  ENODEV: UNPLUGGED,
  ENXIO: UNPLUGGED,
  ESTALE: UNPLUGGED,
};

/** The code of an operating system error, such as ENOENT. */
export function systemCodeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

/** Puts a common file system error into plain words, and hands any other back unchanged. */
export function fileError(error: unknown, path?: string): unknown {
  const explanation = EXPLANATIONS[systemCodeOf(error) ?? ""];
  if (!explanation) return error;
  const subject = path ?? (error instanceof Error && "path" in error ? String(error.path) : "A file");
  return new NoxaraError(explanation[0], `${subject} ${explanation[1]}`);
}
