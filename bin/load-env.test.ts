import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { scratchFolder } from "../lib/formats/test-files";
import { loadEnv } from "./load-env.js";

const TEXT = 'A=1\r\n# note\r\nexport B = "Zoë x" # why\r\nsecret-key\r\nC=new\r\n';
const utf16 = (text) => Buffer.from(text, "utf16le");

it.each([
  ["UTF-8", Buffer.from(TEXT)],
  ["UTF-8 with a mark", Buffer.from(`\uFEFF${TEXT}`)],
  ["UTF-16", utf16(`\uFEFF${TEXT}`)],
  ["big-endian UTF-16", utf16(`\uFEFF${TEXT}`).swap16()],
  ["UTF-16 with no mark", utf16(TEXT)],
])("reads %s, keeps what is set, and names a bad line without showing it", (_, bytes) => {
  const [file, env] = [join(scratchFolder(), ".env"), { C: "old" }];
  writeFileSync(file, bytes);
  expect(loadEnv(file, env)).toEqual([`${file}, line 4: expected NAME=value, so the line was ignored.`]);
  expect(env).toEqual({ A: "1", B: "Zoë x", C: "old" });
});
