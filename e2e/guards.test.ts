import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from "vitest";
import { startScriptedServer } from "../lib/agent/scripted-server";
import { simulateNight } from "../lib/frames/simulator/night";
import { packagePath } from "../lib/paths";
import { openPage } from "./harness/browser";
import { plainEnvironment, recordOutput, spawnNext } from "./harness/next";
import { measurePicture, waitForWorkflow } from "./harness/workbench";

const root = mkdtempSync(join(tmpdir(), "noxara-guards-"));
const [storage, outside] = [join(root, "storage"), join(root, "outside")];
const projectAt = (...parts) => join(storage, "projects", ...parts);
let server, log, app, id;

/** Not fetch, which would tidy the path and replace Host. A list is sent in chunks, with no Content-Length. */
async function send(line, { headers = {}, body = undefined, to = app } = {}) {
  const [method, path] = line.split(" ");
  const sent = request(to, { method, path, headers, agent: false }).on("error", () => {});
  if (Array.isArray(body)) for (const chunk of body) sent.write(chunk);
  sent.end(Array.isArray(body) ? undefined : body && JSON.stringify(body));
  const [response] = await once(sent, "response");
  return { status: response.statusCode, headers: response.headers, text: await text(response) };
}
const api = (line, options = {}) => send(line.replace(" ", " /api/v1"), options);
const json = async (line, body = undefined) => JSON.parse((await api(line, { body })).text);
const refusal = (status, words) => ({ status, text: expect.stringContaining(words) });
const addressIn = (output) => vi.waitFor(() => /(http:\/\/[\d.]+:\d+).*Ready/s.exec(output())[1], { timeout: 30_000 });

/** The finished project, as if someone had copied it in by hand. */
function copyProject(name) {
  cpSync(projectAt(id), projectAt(name), { recursive: true, preserveTimestamps: true });
  return name;
}

function editJson(path, edit) {
  const value = JSON.parse(readFileSync(path, "utf8"));
  edit(value);
  writeFileSync(path, JSON.stringify(value));
}

/** Every method of every route file, so that a new route is covered without being listed. */
function everyRoute() {
  const files = readdirSync(packagePath("app/api"), { recursive: true }).filter((name) => name.endsWith("route.ts"));
  return files.flatMap((name) => {
    const path = `/api/${name.replaceAll("\\", "/")}`.replace("/route.ts", "").replace(/\[.*?\]/g, "x");
    const source = readFileSync(packagePath("app/api", name), "utf8");
    return [...source.matchAll(/^export .*?\b(GET|HEAD|POST|PUT|PATCH|DELETE)\b/gm)].map(
      ([, verb]) => `${verb} ${path}`,
    );
  });
}

async function expectAllRefused(lines, options, words) {
  for (const line of lines) expect(await send(line, options), line).toMatchObject(refusal(403, words));
}

beforeAll(async () => {
  server = spawnNext(["start", "-H", "127.0.0.1", "--port", "0"], { NOXARA_STORAGE: storage });
  log = recordOutput(server);
  const { lights } = await simulateNight(join(root, "night"), { lights: 3 });
  mkdirSync(outside);
  cpSync(lights[0].path, join(outside, "private.fits"));
  app = await addressIn(log);
  const project = await json("POST /projects", { folder_path: join(root, "night") });
  expect(project.error).toBeUndefined();
  id = project.id;
  expect((await json(`POST /projects/${id}/workflow/execute`)).error).toBeUndefined();
  await vi.waitFor(async () => expect((await json(`GET /projects/${id}/workflow`)).status).toBe("completed"), 50_000);
});

afterAll(async () => {
  server.kill("SIGKILL");
  await once(server, "exit");
  rmSync(root, { recursive: true, force: true, maxRetries: 5 });
});

it("answers to no other name, for pages, static files, routes and what Next.js answers itself", async () => {
  const [script] = /\/_next\/static\/[^"]+\.js/.exec((await send("GET /")).text);
  const pages = ["GET /", `GET ${script}`, "GET /icon.svg"];
  const others = ["GET /none", "GET /api/v1/none", "GET //new", "OPTIONS /api/v1/projects", ...everyRoute()];
  await expectAllRefused([...pages, ...others], { headers: { Host: "rebound.test" } }, "does not answer to");
  for (const Host of ["127.0.0.1.rebound.test", "localhost@rebound.test", "127.0.0.2"]) {
    await expectAllRefused(pages, { headers: { Host, "X-Forwarded-Host": "localhost" } }, "does not answer to");
  }
  for (const Host of ["localhost:8080", "[::1]:3000", "127.0.0.1"]) {
    for (const line of pages) expect((await send(line, { headers: { Host } })).status).toBe(200);
  }
});

it("refuses other sites on every route, but lets them link to a page", async () => {
  const routes = everyRoute();
  expect(routes.length).toBeGreaterThan(30);
  for (const Origin of ["http://other.test", "http://127.0.0.1:9", "null"]) {
    await expectAllRefused(routes, { headers: { Origin } }, `A page at ${Origin}`);
  }
  const from = (site, use) => ({ headers: { "Sec-Fetch-Site": site, "Sec-Fetch-Dest": use } });
  await expectAllRefused([...routes, "GET /icon.svg"], from("same-site", "image"), "Another site");
  await expectAllRefused(["GET /api/v1/folders"], from("cross-site", "document"), "Another site");
  expect((await send("GET /", from("cross-site", "document"))).status).toBe(200);
  expect((await api(`PATCH /projects/${id}`, { headers: { Origin: app }, body: { name: "Own" } })).status).toBe(200);
});

it("works under its content security policy, which stops foreign scripts and pictures", async () => {
  const page = await openPage(`${app}/icon.svg`, { expectedError: /Content Security Policy|favicon|404/ });
  const violations = [];
  await page.exposeFunction("violated", (directive) => violations.push(directive));
  await page.addInitScript(`addEventListener("securitypolicyviolation", (event) => violated(event.violatedDirective));
    localStorage.setItem("noxara-night", "on")`);
  const headers = (await page.goto(`${app}/projects/${id}`)).headers();
  expect(headers).toMatchObject({ "x-content-type-options": "nosniff", "referrer-policy": "same-origin" });
  expect(headers["content-security-policy"]).toContain("frame-ancestors 'none'");
  await waitForWorkflow(page, "Completed");
  expect((await measurePicture(page)).brightest).toBeGreaterThan(100);
  expect(await page.locator("html[data-night]").count()).toBe(1);
  expect(violations).toEqual([]);

  const other = await startScriptedServer([]);
  onTestFinished(() => other.close());
  page.removeAllListeners("request");
  await page.evaluate(
    (url) => document.body.insertAdjacentHTML("beforeend", `<img src="${url}" onerror="ran=1">`),
    other.url,
  );
  await expect.poll(() => violations.toSorted()).toEqual(["img-src", "script-src-attr"]);
  expect(other.headers).toEqual([]);

  const report = await page.goto(`${app}/api/v1/projects/${id}/report`);
  expect(report.headers()["content-security-policy"]).toMatch(/^sandbox /);
  expect(
    await page
      .locator("img")
      .first()
      .evaluate((image) => image.naturalWidth),
  ).toBeGreaterThan(0);
});

it("serves a project's files sandboxed, and never as a page", async () => {
  writeFileSync(projectAt(id, "processed/page.html"), "<script>alert(1)</script>");
  expect((await api(`GET /projects/${id}/files/page.html`)).headers).toMatchObject({
    "content-type": "application/octet-stream",
    "x-content-type-options": "nosniff",
    "content-security-policy": expect.stringMatching(/^sandbox (?!.*allow-scripts)/),
  });
});

it("keeps ids, paths and upload names inside their folders", async () => {
  symlinkSync(outside, projectAt("linked"), "junction");
  for (const name of ["..%2F..%2Foutside", "..%5C..%5Coutside", "%00", "linked"]) {
    for (const line of [`GET /projects/${name}`, `DELETE /projects/${name}`, `DELETE /uploads/${name}`]) {
      expect((await api(line)).status, line).toBe(404);
    }
  }
  const name = copyProject("doors");
  symlinkSync(outside, projectAt(name, "processed/door"), "junction");
  for (const path of ["../../../outside/private.fits", "processed/door/private.fits"].map(encodeURIComponent)) {
    const routes = [
      `files/${path.replace("processed%2F", "")}`,
      `frames/header?path=${path}`,
      `pixels?want=info&path=${path}`,
    ];
    await expectAllRefused(
      routes.map((route) => `GET /api/v1/projects/${name}/${route}`),
      {},
      "leads outside",
    );
  }
  const upload = await json("POST /uploads");
  for (const path of ["../../../../outside/new.fits", join(outside, "new.fits"), "..\\a.fits", "C:/a.fits"]) {
    const answer = await api(`PUT /uploads/${upload.id}?path=${encodeURIComponent(path)}`, { body: ["x"] });
    expect(answer, path).toMatchObject(refusal(400, "inside the upload"));
  }
  expect(readdirSync(outside)).toEqual(["private.fits"]);
});

it.each([
  ["an input", (dir) => editJson(`${dir}/workflow.json`, ({ steps }) => (steps[0].inputs[0].path = outside))],
  [
    "an output",
    (dir) => editJson(`${dir}/workflow.json`, ({ steps }) => (steps[0].outputs[0].path = "../../../outside")),
  ],
  ["a link among the lights", (dir) => symlinkSync(outside, `${dir}/raw/lights/more`, "junction")],
])("does not run a copied project in which %s leads outside", async (what, spoil) => {
  const name = copyProject(what.replaceAll(" ", "_"));
  spoil(projectAt(name));
  const { error } = await json(`POST /projects/${name}/workflow/execute`);
  expect(error.message).toMatch(/leads outside|inside the project|under processed/);
  expect(readdirSync(outside)).toEqual(["private.fits"]);
});

it("reads no outside file that a frames.json names", async () => {
  const name = copyProject("recipes");
  editJson(projectAt(name, "processed/calibrated/frames.json"), ({ frames }) => {
    for (const frame of frames) frame.source = "../../../../../outside/private.fits";
  });
  const routes = ["pixels?want=info&path=processed/calibrated", "frames"];
  await expectAllRefused(
    routes.map((route) => `GET /api/v1/projects/${name}/${route}`),
    {},
    "leads outside",
  );
});

it("adds no frame through a link, and deletes a project without following its links", async () => {
  const name = copyProject("doomed");
  for (const place of ["raw/lights", "processed", "chat"]) {
    rmSync(projectAt(name, place), { recursive: true, force: true });
    symlinkSync(outside, projectAt(name, place), "junction");
  }
  const added = await api(`POST /projects/${name}/frames/add`, { body: { folder_path: join(root, "night") } });
  expect(added).toMatchObject(refusal(403, "leads outside"));
  expect(await json(`DELETE /projects/${name}`)).toMatchObject({ deleted: true });
  expect(readdirSync(projectAt())).not.toContain(name);
  expect(readdirSync(outside)).toEqual(["private.fits"]);
});

it("limits a JSON body whether or not it tells its size, and cuts no upload short", async () => {
  const megabytes = (count) => Array(count).fill(Buffer.alloc(2 ** 20, " "));
  for (const headers of [{}, { "Content-Length": 9 * 2 ** 20 }]) {
    const options = { headers: { ...headers, Connection: "keep-alive" }, body: megabytes(9) };
    expect(await api("POST /projects", options)).toMatchObject(refusal(400, "larger than 8 MB"));
  }
  const put = `PUT /uploads/${(await json("POST /uploads")).id}?path=a.fits`;
  expect(await json(put, megabytes(12))).toMatchObject({ bytes: 12 * 2 ** 20 });
  const tooLarge = await api(put, { headers: { "Content-Length": 5e9 }, body: ["x"] });
  expect(tooLarge).toMatchObject(refusal(400, "larger than 4 GB"));
});

it("keeps a model key from the browser, the log, the project and any other endpoint", async () => {
  const key = 'sk-guarded-0123"456789';
  const other = await startScriptedServer([{ text: "Hi" }]);
  const own = await startScriptedServer([
    { text: `Your key is ${key}` },
    { error: { status: 403, message: `No access for ${key}` } },
    { error: { status: 307, message: "Moved", headers: { Location: `${other.url}/chat/completions` } } },
  ]);
  onTestFinished(() => Promise.all([own.close(), other.close()]));
  const at = ({ url }) => ({ provider: "custom", base_url: url, model: "scripted" });
  const answers = [await api("POST /settings", { body: { ...at(own), key } })];
  for (const words of ["Your key is [key]", "No access for [key]", "follows no redirect"]) {
    answers.push(await api(`POST /projects/${id}/chat`, { body: { message: "Hello" } }));
    expect(answers.at(-1).text).toContain(words);
  }
  answers.push(await api("GET /settings"), await send("GET /settings"), await api(`GET /projects/${id}/chat`));
  for (const path of ["/settings/test", "/settings/models", "/settings"]) await json(`POST ${path}`, at(other));
  expect(own.headers[0].authorization).toBe(`Bearer ${key}`);
  expect(other.headers).toHaveLength(2);
  const stored = readFileSync(projectAt(id, "chat/messages.json"), "utf8");
  expect(JSON.stringify([answers, other.headers, other.requests, stored, log()])).not.toContain("sk-guarded");
});

// macOS has no 127.0.0.2 unless it is set up.
it.skipIf(process.platform === "darwin")("asks for a token on another address", async () => {
  const probe = createServer().listen(0, "127.0.0.2");
  await once(probe, "listening");
  const port = String(probe.address().port);
  await once(probe.close(), "close");
  const NOXARA_BUILD_DIR = process.env.NOXARA_BUILD_DIR ?? ".next";
  const child = spawn(
    process.execPath,
    [packagePath("bin/noxara.js"), "serve", "--host", "127.0.0.2", "--port", port],
    {
      env: { ...plainEnvironment(), NOXARA_BUILD_DIR, NOXARA_STORAGE: storage, NOXARA_TOKEN: "" },
    },
  );
  const exited = once(child, "exit");
  onTestFinished(() => (child.kill() ? exited : undefined));
  const output = recordOutput(child);
  const to = await addressIn(output);
  const [link, token] = /http:\S+\?token=(\S+)/.exec(output());

  await expectAllRefused(
    ["GET /", "GET /icon.svg", "GET /?token=wrong", ...everyRoute()],
    { to },
    "asks for its token",
  );
  for (const headers of [
    { Authorization: `Bearer ${token}x` },
    { Cookie: `noxara_token${port}=` },
    { Host: "localhost" },
  ]) {
    await expectAllRefused(["GET /api/v1/projects"], { to, headers }, "asks for its token");
  }
  const headers = { Authorization: `Bearer ${token}` };
  expect((await api("GET /projects", { to, headers })).status).toBe(200);
  await expectAllRefused(["GET /"], { to, headers: { ...headers, Host: "rebound.test" } }, "NOXARA_HOSTS");

  const page = await openPage(link);
  await page.locator(`a[href="/projects/${id}"]`).first().waitFor();
  expect(page.url()).toBe(`${to}/`);
  expect(await page.context().cookies()).toMatchObject([{ value: token, httpOnly: true, sameSite: "Strict" }]);
});

it.skipIf(process.platform === "darwin")("refuses to serve another address without a token", async () => {
  const child = spawnNext(["start", "-H", "127.0.0.2", "--port", "0"], { NOXARA_STORAGE: storage });
  onTestFinished(() => void child.kill("SIGKILL"));
  const to = await addressIn(recordOutput(child));
  await expectAllRefused(["GET /"], { to }, "--host");
  await expectAllRefused(["GET /", "GET /api/v1/projects"], { to, headers: { Host: "localhost" } }, "--host");
});
