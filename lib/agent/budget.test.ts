import { countTokens } from "gpt-tokenizer/encoding/cl100k_base";
import { describe, expect, it, onTestFinished } from "vitest";
import { loadTools } from "../../tools/loader/registry";
import { describeModule } from "../modules/module";
import { MODULES } from "../modules/registry";
import { projectSchema } from "../projects/schema";
import { workflowSchema } from "../workflow/schema";
import { runAgent } from "./loop";
import { openModel } from "./models/client";
import { WORKFLOW_AGENT } from "./personas";
import { quoteData } from "./quote";
import { startScriptedServer } from "./scripted-server";
import { keySetsOf } from "./tool-keys";
import { Turn } from "./turn";
import { instructionsFor } from "./workflow-agent";

const range = (length) => Array.from({ length }, (_, index) => index);
const frames = range(2000).map(
  (n) => `Light_NGC7000_300.0s_Bin1_Ha_gain100_20250114-${210000 + n * 7}_-10.0C_${n}.fit`,
);

/** The real ones, and copies of them up to `count`. */
function grown(real, count) {
  const copies = range(Math.max(0, count - real.length)).map((n) => real[n % real.length]);
  return [...real, ...copies.map((each, n) => ({ ...each, name: `${each.name}_${n}` }))];
}

const modules = grown(MODULES.map(describeModule), 20);
const tools = grown(loadTools().toolbox(WORKFLOW_AGENT.policy).tools, 17);
const steps = range(30).map((n) => {
  const { name, title, parameters } = modules[n % modules.length];
  const set = Object.fromEntries(parameters.slice(0, 2).map((each) => [each.name, each.default]));
  const id = `step_${String(n + 1).padStart(3, "0")}`;
  return {
    id,
    order: n,
    module: name,
    name: `${title} Ha`,
    status: "completed",
    inputs: [],
    outputs: [],
    parameters: n === 2 ? { exclude: frames } : set,
  };
});
const situation = {
  modules,
  workflow: workflowSchema.parse({ id: "wf", project_id: "p", steps }),
  project: projectSchema.parse({
    id: "p",
    name: "North America Nebula, January 2025",
    object_name: "NGC 7000",
    equipment: { camera: "ZWO ASI2600MM Pro", telescope: "Esprit 100ED", filters: ["Ha", "OIII", "SII"] },
    file_summary: { lights: 2000, darks: 50, flats: 150, total_exposure_seconds: 600_000 },
    skipped: frames.map((path) => ({ path, reason: "It is cut short." })),
  }),
};
const earlierTurns = range(200).map((n) => [
  { role: "user", text: `Question ${n}: which frames were the worst, and why?` },
  { role: "assistant", text: "", calls: [{ id: `c${n}`, name: "list_frames", arguments: "{}" }] },
  { role: "tool", call_id: `c${n}`, text: quoteData({ frames }, 3000) },
  { role: "assistant", text: "The last ones, taken through cloud: FWHM 4.82 px against 2.31 px.", calls: [] },
]);

async function converse({ format = "chat_completions", compact = false, text = "And now?", ollama, preview } = {}) {
  const looking = (offset) => ({ calls: range(2).map(() => ({ name: "list_files", arguments: { offset } })) });
  const server = await startScriptedServer([...range(6).map(looking), { text: "Done." }], { ollama });
  onTestFinished(() => server.close());
  const toolbox = { tools, call: async () => ({ ok: true, summary: "", data: { frames }, preview }) };
  const turn = new Turn(
    { kind: "model", name: "m" },
    toolbox,
    { folders: [], signal: new AbortController().signal },
    () => {},
  );
  const model = Object.assign(openModel({ format, model: "m", url: server.url, keyName: "", compact }), {
    seesPictures: true,
  });
  const instructions = async (room) => instructionsFor(situation, room);
  await runAgent(model, { instructions, earlierTurns, text, keys: keySetsOf(modules, steps) }, turn);
  const bodies = server.requests.map(({ body }) => JSON.stringify(body));
  return { bodies, largest: Math.max(...bodies.map((body) => countTokens(body))) };
}

describe.each(["chat_completions", "responses"])("2,000 frames, 200 turns and 30 steps over %s", (format) => {
  it.each([
    [false, 6000],
    [true, 4096 - 600],
  ])("with compact %s stay under %i tokens, with every step and the last turn", async (compact, limit) => {
    const { bodies, largest } = await converse({ format, compact });
    expect(largest).toBeLessThan(limit);
    for (const { id } of steps) expect(bodies.at(-1)).toContain(id);
    expect(bodies[0]).toContain("Question 199");
    expect(bodies[0]).toMatch(/crop(\[%\]| has left\[%\]| has left: auto\|0\.\.99%)/);
  });

  it("carry a preview", async () => {
    const { bodies } = await converse({ format, preview: { url: "", path: "package.json" } });
    expect(bodies.at(-1).match(/data:image\/jpeg/g)).toHaveLength(1);
  });
});

it("counts other scripts in full", async () => {
  expect((await converse({ text: "星雲をもっと明るくして。".repeat(60) })).largest).toBeLessThan(6000);
});

it("refuses a message that a compact request cannot hold", async () => {
  await expect(converse({ compact: true, text: "星雲".repeat(2000) })).rejects.toThrow("turn compact mode off");
});

it.each([true, false])("keeps the question and the ranges through Ollama only when compact (%s)", async (compact) => {
  const { bodies } = await converse({ compact, ollama: { tokens: 4096, count: countTokens } });
  expect(bodies.every((body) => body.includes("And now?"))).toBe(compact);
  expect(bodies[0]).toContain("min 0, default 0");
  expect(bodies[0]).not.toContain('"minimum"');
});
