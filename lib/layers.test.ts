import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, it } from "vitest";
import { MODULES } from "./modules/registry";
import { packagePath } from "./paths";

/** From the top down. "lib" stands for the files directly in it. */
const LAYERS = [
  "agent",
  "diagnosis",
  "projects",
  "workflow",
  "modules",
  "sky",
  "frames",
  "learned",
  "imaging",
  "formats",
  "compute",
  "lib",
];
/** Plain declarations that the browser may load. What they import is checked too. */
const BROWSER_SAFE =
  /\/schema\.ts$|^lib\/(errors|decision|json-syntax|workflow\/truth\/(reasons|stray-fields)|workflow\/(changes|placements)|modules\/info|formats\/geometry\/(affine|projection)|sky\/(wording|chart\/(layout|grid|pointing))|imaging\/(grading\/drawn-curve|masks\/shapes))\.ts$/;
const IMPORT = /^(?:import|export)\s+(type\s)?(?:[\w\s{},*$]*?\sfrom\s+)?"([^"]+)"|\bimport\(\s*"([^"]+)"\s*\)/gm;

const sources = ["app", "components", "lib", "tools"]
  .flatMap((top) => readdirSync(packagePath(top), { recursive: true }).map((name) => `${top}/${name}`))
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => /\.tsx?$/.test(path) && !/\.test\.|\/assembly\//.test(path));

function importsOf(file) {
  return [...readFileSync(packagePath(file), "utf8").matchAll(IMPORT)].map(([, type, fixed, lazy]) => {
    const name = fixed ?? lazy;
    const stem = name.startsWith(".") ? posix.join(posix.dirname(file), name) : name;
    const target = [`${stem}.ts`, `${stem}.tsx`].find((path) => existsSync(packagePath(path))) ?? stem;
    return { file, target, isType: Boolean(type), isLazy: Boolean(lazy) };
  });
}

const imports = sources.flatMap(importsOf);
const show = ({ file, target }) => `${file} imports ${target}`;
const isOurs = (path) => /^(app|components|lib|tools)\//.test(path);
const isBrowser = (path) => /^(components|lib\/client|app(?!\/api\/))\//.test(path);

function layerOf(path) {
  const parts = path.split("/");
  return parts[0] === "lib" ? LAYERS.indexOf(parts.length === 2 ? "lib" : parts[1]) : -1;
}

/** The imports that load when these files do. */
function loadedBy(files) {
  const reached = new Set(files);
  const loadsOf = (path) => imports.filter(({ file, isType, isLazy }) => file === path && !isType && !isLazy);
  for (const path of reached) for (const { target } of loadsOf(path)) reached.add(target);
  return [...reached].flatMap(loadsOf);
}

it("has imports that point only down the layers", () => {
  const inLayers = imports.filter(({ file, target }) => layerOf(file) >= 0 && isOurs(target));
  expect(inLayers.length).toBeGreaterThan(100);
  // The agent calls the tools, which stand beside it.
  const isToolCall = ({ file, target }) => file.startsWith("lib/agent/") && target.startsWith("tools/");
  const upward = inLayers.filter((each) => layerOf(each.target) < layerOf(each.file) && !isToolCall(each));
  expect(upward.map(show)).toEqual([]);
});

it("gives the browser only types and schemas from the rest of lib", () => {
  const isServerOnly = (path) => (isOurs(path) ? !isBrowser(path) && !BROWSER_SAFE.test(path) : /^node:/.test(path));
  const loaded = loadedBy(sources.filter(isBrowser));
  expect(loaded.length).toBeGreaterThan(20);
  expect(loaded.filter(({ target }) => isServerOnly(target)).map(show)).toEqual([]);
});

it("keeps sharp and the thread pool out of the web server", () => {
  const loaded = loadedBy(sources.filter((path) => /^(app\/api|tools)\//.test(path)));
  expect(loaded.filter(({ target }) => ["sharp", "piscina"].includes(target)).map(show)).toEqual([]);
});

it("has no circle of imports among the algorithms, not even of types", () => {
  const within = imports.filter(({ file, target }) => [file, target].every((path) => path.startsWith("lib/imaging/")));
  function leadsBack({ file, target }) {
    const reached = new Set([target]);
    for (const path of reached) for (const each of within) if (each.file === path) reached.add(each.target);
    return reached.has(file);
  }
  expect(within.filter(leadsBack).map(show)).toEqual([]);
});

it("asks a module what it declares, and compares no step with a module's name", () => {
  const names = MODULES.map(({ name }) => name).join("|");
  const comparison = new RegExp(`module [!=]== "(${names})"|"(rank_frames|lucky_stack|stretch_disc|color_calibrate)"`);
  const others = sources.filter((path) => !/^lib\/(modules|frames)\/|\/test-/.test(path));
  expect(others.filter((path) => comparison.test(readFileSync(packagePath(path), "utf8")))).toEqual([]);
});
