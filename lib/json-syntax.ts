// Where JSON text goes wrong. Browser code imports this file.
import { type ParseError, parse, printParseErrorCode } from "jsonc-parser";

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}

/** The first fault, in words such as "Comma expected". */
export function syntaxFault(text: string): { line: number; message: string } | undefined {
  const errors: ParseError[] = [];
  parse(text, errors, { disallowComments: true });
  if (errors.length === 0) return undefined;
  const message = printParseErrorCode(errors[0].error).replace(
    /\B[A-Z](?=[a-z])/g,
    (letter) => ` ${letter.toLowerCase()}`,
  );
  return { line: lineAt(text, errors[0].offset), message };
}
