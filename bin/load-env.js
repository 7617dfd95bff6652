import { readFileSync } from "node:fs";
import { homedir } from "node:os";

/** What editors write: UTF-8 or UTF-16, with or without a byte-order mark. @param {Buffer} bytes @returns {string} */
function decode(bytes) {
  const little = (bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0);
  const big = (bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0;
  return new TextDecoder(little ? "utf-16le" : big ? "utf-16be" : "utf-8").decode(bytes).replace(/\r\n?/g, "\n");
}

/**
 * Takes the quotes or the comment off. Backslashes stay, since they are Windows' paths.
 * @param {string} text What follows the `=`. @param {(doubt: string) => void} warn @returns {{ value: string, quote?: string }}
 */
function unwrap(text, warn) {
  const [, quote, quoted] = /^\s*(["'`])(.*?)\1\s*(?:#.*)?$/.exec(text) ?? [];
  if (quote) return { value: quoted, quote };
  if (/^\s*["'`“”„‘’]/.test(text))
    warn("is not enclosed by a pair of plain quotes, so its quote counts as a part of it");
  const [value, comment] = text.split(/\s#/);
  if (/^\d/.test(comment ?? "")) warn('was cut at " #", which starts a comment. Put it in quotes to keep the rest');
  return { value: value.trim() };
}

/**
 * Fills in $NAME, ${NAME} and %NAME%. What names no variable stays, since a key or a folder may hold those signs.
 * @param {string} value @param {NodeJS.ProcessEnv} env @param {(doubt: string) => void} warn @returns {string}
 */
function expand(value, env, warn) {
  return value.replace(/\$([A-Za-z_]\w*)|\$\{([^}]*)\}|%([A-Za-z_]\w{2,})%/g, (whole, bare, braced, windows) => {
    const name = bare ?? braced ?? windows;
    // Windows sets no HOME.
    const known = Object.hasOwn(env, name) ? env[name] : name === "HOME" ? homedir() : undefined;
    if (known === undefined)
      warn("names a variable that is not set, and keeps that as written. Single quotes say that this is meant");
    return known ?? whole;
  });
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
  const warnings = new Set();
  /** @type {Map<string, number>} */
  const lineOf = new Map();
  for (const [index, line] of text.split("\n").entries()) {
    if (/^\s*(#|$)/.test(line)) continue;
    const place = `${file}, line ${index + 1}`;
    const [, name, rest] = /^\s*(?:export\s+)?([A-Za-z_]\w*)\s*=(.*)$/.exec(line) ?? [];
    if (!name) warnings.add(`${place}: expected NAME=value, so the line was ignored.`);
    else if (lineOf.has(name))
      warnings.add(`${place}: ${name} is set on line ${lineOf.get(name)}, so the line was ignored.`);
    else if (env[name] === undefined) {
      const warn = (doubt) => warnings.add(`${place}: the value of ${name} ${doubt}.`);
      const { value, quote } = unwrap(rest, warn);
      env[name] = quote === "'" ? value : expand(value, env, warn);
      lineOf.set(name, index + 1);
    }
  }
  return [...warnings];
}
