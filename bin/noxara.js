#!/usr/bin/env node
// Nothing is imported before the version check, so that an old Node gets a message and not a syntax error.
const [major, minor] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 12)) {
  console.error(`Noxara needs Node 20.12 or later, and this is ${process.versions.node}. Get it from nodejs.org.`);
  process.exit(1);
}

/** @returns {Promise<void>} */
async function main() {
  const { loadEnv } = await import("./load-env.js");
  const { default: build } = await import("./build.js");
  await build();
  // The first to set a variable wins: the environment, then the working folder, then Noxara's own.
  for (const warning of [".env", new URL("../.env", import.meta.url)].flatMap((file) => loadEnv(file))) {
    console.error(`warning: ${warning}`);
  }
  await import("../dist/cli.js");
}

main().catch((error) => {
  console.error(`error: Noxara could not start. ${error.message}`);
  process.exit(1);
});
