// Each folder in fixtures/ was made by a release. Never change one: add another when a format changes.

import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { expect, it } from "vitest";
import { loadMessages } from "../agent/conversation";
import { findDamage } from "../agent/recovery";
import { readImage } from "../formats/reader";
import { packagePath } from "../paths";
import { readHistory, redo, undo } from "../workflow/history";
import { loadWorkflow } from "../workflow/store";
import { scratchStorage } from "../workflow/test-support";
import { loadProject } from "./store";
import { runProject } from "./test-projects";

const FIXTURES = packagePath("lib/projects/fixtures");

it.each(readdirSync(FIXTURES))(
  "opens the stored project %s whole, and runs it to the same stack and picture",
  async (name) => {
    const dir = join(scratchStorage(), name);
    cpSync(join(FIXTURES, name), dir, { recursive: true });
    const stored = (file) => JSON.parse(readFileSync(join(FIXTURES, name, file), "utf8"));
    expect(await findDamage(dir)).toEqual([]);
    expect(await loadProject(name)).toMatchObject({ ...stored("project.json"), id: name });
    expect(await loadWorkflow(dir)).toMatchObject(stored("workflow.json"));
    expect(await loadMessages(dir)).toMatchObject(stored("chat/messages.json").messages);
    expect((await readHistory(dir)).can_undo).toBe(true);
    expect((await undo(dir, "user")).changes).toHaveLength(1);
    await redo(dir, "user");

    const { status, error } = await runProject(dir);
    expect({ status, error }).toEqual({ status: "completed", error: undefined });
    const [before, after] = await Promise.all(
      [join(FIXTURES, name), dir].map((top) => readImage(join(top, "processed/stacked.fits"))),
    );
    const differences = after.image.data.map((value, index) => Math.abs(value - before.image.data[index]) || 0).sort();
    // A later engine may improve on the stack, but not by more than its noise of about 12 counts.
    expect(differences[differences.length >> 1]).toBeLessThan(12 / 65535);
    const [was, now] = await Promise.all(
      [join(FIXTURES, name), dir].map((top) => sharp(join(top, "processed/final.jpg")).raw().toBuffer()),
    );
    expect(now.length).toBe(was.length);
    // The wavelets have since lost the collars of noise that they left around stars.
    expect(now.reduce((total, value, index) => total + Math.abs(value - was[index]), 0) / now.length).toBeLessThan(2);
  },
);
