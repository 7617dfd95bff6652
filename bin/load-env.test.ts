import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { expect, it } from "vitest";
import { scratchFolder } from "../lib/formats/test-files";
import { packagePath } from "../lib/paths";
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

function read(line) {
  const [file, env] = [join(scratchFolder(), ".env"), { DISK: "/mnt/d" }];
  writeFileSync(file, line);
  return { warnings: loadEnv(file, env).join("\n"), value: env.A };
}

it.each([
  ["/data/Rig#2", "/data/Rig#2"],
  ["/data/Rig#2 # the big one", "/data/Rig#2"],
  [" # none yet", ""],
  ['"/data/Rig #2"', "/data/Rig #2"],
  ["$HOME/astro", `${homedir()}/astro`],
  [`"$\{DISK}/my astro"`, "/mnt/d/my astro"],
  ["%DISK%/astro", "/mnt/d/astro"],
  ["'$DISK'", "$DISK"],
  ['"D:\\new\\raw"', "D:\\new\\raw"],
  ["\\\\nas\\c$\\astro", "\\\\nas\\c$\\astro"],
  ["redis://u:a%2Fb%C3%AB@host", "redis://u:a%2Fb%C3%AB@host"],
])("reads A=%s as it was meant", (text, value) => {
  expect(read(`A=${text}`)).toEqual({ value, warnings: "" });
});

it.each([
  ["secret$unset", "secret$unset", "not set"],
  ["/secret/Rig #2", "/secret/Rig", "starts a comment"],
  ['"secret', '"secret', "quote"],
  ["secret\nA=other", "secret", "is set on line 1"],
])("warns of A=%j without showing it", (text, value, doubt) => {
  const result = read(`A=${text}`);
  expect(result).toEqual({ value, warnings: expect.stringContaining(doubt) });
  expect(result.warnings).not.toContain("secret");
});

it("overrules Next.js's reading of the file, but neither the environment nor .env.local", () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, ".env"), "A=/data/Rig#2\nB='a$b'\nC=file\nD=file\n");
  writeFileSync(join(cwd, ".env.local"), "D=local\n");
  const code = `require(${JSON.stringify(packagePath("node_modules/@next/env"))}).loadEnvConfig(process.cwd());
    import(require("node:url").pathToFileURL(${JSON.stringify(packagePath("next.config.js"))}))
      .then(() => console.log(["A", "B", "C", "D"].map((name) => process.env[name]).join()));`;
  const { stdout } = spawnSync(process.execPath, ["-e", code], { cwd, env: { C: "c$d" }, encoding: "utf8" });
  expect(stdout.trim()).toBe("/data/Rig#2,a$b,c$d,local");
});
