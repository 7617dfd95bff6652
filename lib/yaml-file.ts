import { parseDocument } from "yaml";
import type { z } from "zod";
import { NoxaraError } from "./errors";
import { parseValue } from "./parse";
import { readTextFile } from "./text-file";

export function readYamlFile<Schema extends z.ZodType>(path: string, schema: Schema): z.output<Schema> {
  const document = parseDocument(readTextFile(path));
  const [error] = document.errors;
  if (error) {
    const summary = error.message.split("\n")[0].replace(/:$/, "");
    throw new NoxaraError("bad_file", `${path} is not valid YAML: ${summary}.`);
  }
  return parseValue(schema, document.toJS(), path, "bad_file");
}
