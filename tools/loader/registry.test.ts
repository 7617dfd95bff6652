import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, it } from "vitest";
import { stringify } from "yaml";
import { EFFECTS } from "../../lib/agent/tool";
import { loadTools } from "./registry";

const context = { folders: [], signal: new AbortController().signal };
const parameters = {
  type: "object",
  additionalProperties: false,
  properties: { n: { type: "number", maximum: 9 }, mode: { enum: ["a", "b"], default: "a" } },
  required: ["n"],
};
let folder;

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "noxara-tools-"));
  mkdirSync(join(folder, "definitions"));
});
afterEach(() => rmSync(folder, { recursive: true }));

function writeTool(name, fields = {}, code = 'export default (args: object) => ({ summary: "ok", data: args });') {
  const definition = { name, description: "A test", type: "local", status: "active", parameters, ...fields };
  writeFileSync(join(folder, "definitions", `${name}.yml`), stringify(definition));
  if (code) writeFileSync(join(folder, `${name}.ts`), code);
}
const load = () => loadTools(folder, join(folder, "cache"));
const call = (name, args, policy = { effects: EFFECTS }) => load().toolbox(policy).call(name, args, context);

it("loads every shipped definition", () => {
  const { broken, definitions } = loadTools();
  expect(broken).toEqual([]);
  expect(definitions.map(({ name }) => name)).toContain("analyze_files");
});

it("calls a tool made of two new files, with defaults filled in", async () => {
  writeTool("echo");
  expect(await call("echo", { n: 1 })).toEqual({ ok: true, summary: "ok", data: { n: 1, mode: "a" } });
});

it("picks up a change to a file that the handler imports, and drops the old bundle", async () => {
  writeTool("scale", {}, 'import { k } from "./k"; export default ({ n }) => ({ summary: "", data: n * k });');
  writeFileSync(join(folder, "k.ts"), "export const k: number = 2;");
  expect((await call("scale", { n: 3 })).data).toBe(6);
  writeFileSync(join(folder, "k.ts"), "export const k: number = 5;");
  expect((await call("scale", { n: 3 })).data).toBe(15);
  expect(readdirSync(join(folder, "cache")).filter((name) => name.endsWith(".mjs"))).toHaveLength(1);
});

it.each([
  [{ description: undefined }, "description"],
  [{ name: "other" }, "name"],
  [{ effects: ["delete_files"] }, "effects[0]"],
  [{ parameters: { type: "object", properties: { n: { type: "numbr" } } } }, "parameters"],
  [{ parameters: { type: "object", requird: ["n"] } }, "parameters"],
])("names the file and field of the broken definition %j, and keeps the others", async (fields, field) => {
  writeTool("bad", fields);
  writeTool("good");
  expect(load().broken.map(({ message }) => message)).toEqual([
    expect.stringContaining(`bad.yml is not valid: ${field}:`),
  ]);
  expect((await call("good", { n: 1 })).ok).toBe(true);
});

it("reports an active tool without a handler, and lists a planned one without offering it", async () => {
  writeTool("lost", {}, "");
  writeTool("later", { status: "planned" }, "");
  expect(load().broken[0].message).toContain("lost.ts");
  expect(load().definitions.map(({ name }) => name)).toEqual(["later"]);
  expect(load().toolbox({ effects: EFFECTS }).tools).toEqual([]);
  expect((await call("later", { n: 1 })).error.code).toBe("forbidden");
});

it("returns field, expected and got for bad arguments", async () => {
  writeTool("echo");
  expect((await call("echo", { n: "3", mode: "c" })).error.problems).toEqual([
    { field: "n", expected: "number", got: '"3"' },
    { field: "mode", expected: "one of a, b", got: '"c"' },
  ]);
  expect((await call("echo", {})).error.problems).toEqual([{ field: "n", expected: "number", got: "nothing" }]);
  expect((await call("echo", { n: 10 })).error.message).toBe("n: expected a value that must be <= 9, but got 10.");
});

it("neither offers nor runs a tool that the policy does not allow", async () => {
  writeTool("fetcher", { effects: ["network"] });
  expect(load().toolbox({ effects: ["read_files"] }).tools).toEqual([]);
  expect((await call("fetcher", { n: 1 }, { effects: ["read_files"] })).error.message).toContain("needs network");
  expect((await call("fetcher", { n: 1 }, { effects: EFFECTS, tools: ["other"] })).error.code).toBe("forbidden");
});

it.each([
  ['export default () => { throw new Error("no luck"); }', "no luck"],
  ["export default (", "faulty.ts does not compile"],
  ["export const x = 1;", "default function"],
  ["export default () => 3;", "The result of faulty is not valid"],
])("turns the handler `%s` into a failed result", async (code, message) => {
  writeTool("faulty", {}, code);
  expect((await call("faulty", { n: 1 })).error.message).toContain(message);
});

it.each([
  ["UTF-8 with a byte order mark", (text) => Buffer.from(`\ufeff${text}`)],
  ["UTF-16 LE", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["UTF-16 BE", (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
])("reads a definition with CRLF in %s", (_name, encode) => {
  writeTool("echo", { description: "Größe in µm" });
  const path = join(folder, "definitions", "echo.yml");
  writeFileSync(path, encode(readFileSync(path, "utf8").replaceAll("\n", "\r\n")));
  expect(load()).toMatchObject({ broken: [], definitions: [{ name: "echo", description: "Größe in µm" }] });
});
