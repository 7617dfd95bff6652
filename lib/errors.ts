export type ErrorCode = "invalid" | "not_found" | "conflict" | "forbidden" | "bad_file" | "cancelled" | "failed";

/** A failure whose message is written for the user: what it concerns, the cause and the way out. */
export class NoxaraError extends Error {
  override readonly name = "NoxaraError";

  constructor(
    readonly code: ErrorCode,
    message: string,
  ) {
    super(message);
  }
}

/** Goes by name, because the server, the engine and each tool are bundled with their own copy of the class. */
export function isNoxaraError(error: unknown): error is NoxaraError {
  return error instanceof Error && error.name === "NoxaraError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
