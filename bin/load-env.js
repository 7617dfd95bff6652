import { readFileSync } from "node:fs";
import { parseEnv } from "node:util";

/** What editors write: UTF-8 or UTF-16, with or without a byte-order mark. @param {Buffer} bytes @returns {string} */
function decode(bytes) {
  const little = (bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0);
  const big = (bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0;
  return new TextDecoder(little ? "utf-16le" : big ? "utf-16be" : "utf-8").decode(bytes).replace(/\r\n?/g, "\n");
}

/**
 * Adds the file's settings to `env`, unless they are set already. A line's text may be a key, so only its number is told.
 * @param {string | URL} file @param {NodeJS.ProcessEnv} env @returns {string[]} A warning for each mistake.
 */
export function loadEnv(file, env = process.env) {
  let text;
  try {
    text = decode(readFileSync(file));
  } catch (error) {
    // Python's virtual environments are often a folder of this name.
    return ["ENOENT", "EISDIR"].includes(error.code) ? [] : [`${file} could not be read: ${error.message}`];
  }
  return text.split("\n").flatMap((line, index) => {
    if (/^\s*(#|$)/.test(line)) return [];
    const [, name, value] = /^\s*(?:export\s+)?([A-Za-z_]\w*)\s*=\s*(.*)$/.exec(line) ?? [];
    if (!name) return `${file}, line ${index + 1}: expected NAME=value, so the line was ignored.`;
    env[name] ??= parseEnv(`${name}=${value}`)[name] ?? "";
    return [];
  });
}
