import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { expect, it } from "vitest";
import { packagePath } from "../lib/paths";
import { plainEnvironment } from "./harness/next";
import { addressOf, temporaryFolder } from "./harness/server";

it("leaves no server behind when `noxara serve` is killed outright", async () => {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const port = String(probe.address().port);
  await once(probe.close(), "close");
  const { NOXARA_BUILD_DIR } = process.env;
  const child = spawn(process.execPath, [packagePath("bin/noxara.js"), "serve", "--port", port], {
    env: { ...plainEnvironment(), NOXARA_BUILD_DIR, NOXARA_STORAGE: await temporaryFolder() },
  });
  const app = await addressOf(child, "SIGTERM");
  const answers = () =>
    fetch(`${app}/api/v1/projects`).then(
      ({ ok }) => ok,
      () => false,
    );
  await expect.poll(answers).toBe(true);
  child.kill("SIGKILL");
  await expect.poll(answers).toBe(false);
});
