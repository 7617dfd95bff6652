export const EXIT = { success: 0, failure: 1, usage: 2 } as const;

/** The command line itself is wrong, as against the files that it names. */
export class UsageError extends Error {}

export function checkChoice(flag: string, value: string | undefined, choices: string[]): void {
  if (value === undefined || choices.includes(value)) return;
  throw new UsageError(`${flag}: expected one of ${choices.join(", ")}, but got ${JSON.stringify(value)}.`);
}

/** File names and header values must not be able to steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, "?");
}

/** Progress and errors, on standard error. */
export function tell(line: string): void {
  process.stderr.write(`${printable(line)}\n`);
}

export function print(line: string): void {
  process.stdout.write(`${printable(line)}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

/** Run once everything has been printed. */
export const beforeExit: (() => Promise<void>)[] = [];
