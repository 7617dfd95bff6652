import type { z } from "zod";
import { type ErrorCode, NoxaraError } from "./errors";

const MOST_ISSUES_SHOWN = 5;

/** Checks a value from outside. The error starts with `subject`, and names each field at fault. */
export function parseValue<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  subject: string,
  code: ErrorCode = "invalid",
): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const issues = result.error.issues.slice(0, MOST_ISSUES_SHOWN).map(({ path, message }) => {
    const field = path.map((part) => (typeof part === "number" ? `[${part}]` : `.${String(part)}`)).join("");
    return [field.replace(/^\./, ""), message.replace(/^Invalid input: /, "")].filter(Boolean).join(": ");
  });
  throw new NoxaraError(code, `${subject} is not valid: ${issues.join("; ")}.`);
}

/** Call before parsing, since a newer format may fail today's schema in ways that would only mislead. */
export function refuseNewerFormat(json: unknown, newest: number, subject: string): void {
  const version = typeof json === "object" && json !== null && "format_version" in json ? json.format_version : 0;
  if (typeof version !== "number" || version <= newest) return;
  throw new NoxaraError(
    "invalid",
    `${subject} has format_version ${version}, and this Noxara reads up to ${newest}. Update Noxara to open it.`,
  );
}
