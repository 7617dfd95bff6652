import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { packagePath } from "../paths";

export function installedPath(name: string): string {
  return createRequire(packagePath("package.json")).resolve(/*turbopackIgnore: true*/ name);
}

/** For a package whose WebAssembly lies beside it, and which the web build must therefore leave where it is. */
export function importInstalled<Exports>(name: string): Promise<Exports> {
  return import(/*webpackIgnore: true*/ /*turbopackIgnore: true*/ pathToFileURL(installedPath(name)).href);
}
