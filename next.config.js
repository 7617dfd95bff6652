import { createRequire } from "node:module";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { loadEnv } from "./bin/load-env.js";

// The build and the server both load this file, and neither may outlive the `noxara serve` that started it.
if (process.send) {
  if (!process.connected) process.exit(1);
  process.once("disconnect", () => process.exit(1));
}

// Next.js has read .env already, by rules that cut a value at any # or $, so its values are replaced.
const nextEnv = createRequire(createRequire(import.meta.url).resolve("next"))("@next/env");
const { loadedEnvFiles } = nextEnv.loadEnvConfig(process.cwd());
const settings = { ...nextEnv.initialEnv };
// Its other files, such as .env.local, come first.
for (const { path, env } of loadedEnvFiles) {
  if (path !== ".env") for (const name of Object.keys(env)) settings[name] ??= process.env[name];
}
for (const warning of loadEnv(".env", settings)) console.warn(warning);
for (const [name, value] of Object.entries(settings)) {
  if (!(name in process.env) || loadedEnvFiles.some(({ env }) => name in env)) process.env[name] = value;
}

// Next.js has no setting for this, and reads the variable after it has loaded this file.
process.env.NEXT_TELEMETRY_DISABLED = "1";

const EVERYWHERE = {
  "X-Content-Type-Options": "nosniff",
  "X-Frame-Options": "DENY",
  "Referrer-Policy": "same-origin",
  "Cross-Origin-Resource-Policy": "same-origin",
};
/** A project's file or report may come from anyone. Opened in a tab, it runs no script and loads nothing. */
const SANDBOX = {
  "Content-Security-Policy":
    "sandbox allow-same-origin allow-downloads; default-src 'none'; img-src 'self' data:; style-src 'unsafe-inline'; base-uri 'none'; frame-ancestors 'none'",
};

/** @type {import("next").NextConfig} */
export default {
  // Servers that share a checkout each need a build folder of their own; git ignores .next*.
  distDir: process.env.NOXARA_BUILD_DIR || ".next",
  serverExternalPackages: ["esbuild", "sharp", "piscina", "proper-lockfile", "ioredis", "@aws-sdk/client-s3"],
  turbopack: { root: dirname(fileURLToPath(import.meta.url)) },
  // `npm run typecheck` covers the whole project, so a user's first build need not wait for it.
  typescript: { ignoreBuildErrors: true },
  // Everything is served on loopback, where compression only costs time and holds back event streams.
  compress: false,
  allowedDevOrigins: ["127.0.0.1"],
  poweredByHeader: false,
  devIndicators: false,
  agentRules: false,
  // Unused, and it would read any route on a caller's behalf.
  images: { unoptimized: true },
  // Pages get their policy from proxy.ts, since it holds a nonce.
  headers: () =>
    Object.entries({ "/:path*": EVERYWHERE, "/api/v1/:path+": SANDBOX }).map(([source, headers]) => ({
      source,
      headers: Object.entries(headers).map(([key, value]) => ({ key, value })),
    })),
  experimental: {
    agentUpgrade: false,
    mcpServer: false,
    // Only pages pass through proxy.ts, and none takes a body.
    proxyClientMaxBodySize: "64kb",
    // The server would cache pages in its build folder, which is read-only in many installs.
    isrFlushToDisk: false,
  },
};
