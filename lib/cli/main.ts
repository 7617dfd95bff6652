import { readFileSync } from "node:fs";
import { isIP } from "node:net";
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { isNoxaraError, messageOf } from "../errors";
import { fileError } from "../file-error";
import { packagePath } from "../paths";
import { beforeExit, EXIT, printJson, tell, UsageError } from "./output";

const DEFAULT_PORT = 3000;

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError("Expected a whole number from 1 to 65535.");
}

function parseHost(text: string): string {
  const host = text.replace(/^\[(.*)\]$/, "$1");
  if (isIP(host) || /^\w[\w.-]*$/.test(host)) return host;
  throw new InvalidArgumentError("Expected an IP address or a host name, with no port.");
}

function collect(value: string, earlier: string[]): string[] {
  return [...earlier, value];
}

/** Each command's code is loaded only when it is used, which keeps the start quick. */
function buildProgram(finish: (exitCode: number) => void): Command {
  const { version } = JSON.parse(readFileSync(packagePath("package.json"), "utf8"));
  const program = new Command("noxara")
    .description("From a folder of raw frames to a finished picture.")
    .version(version)
    .option("--json", "print the result as one JSON value")
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError("Run noxara --help to see the commands and their options.")
    .exitOverride();
  program
    .command("serve", { isDefault: true })
    .description("serve the app on 127.0.0.1 (the default)")
    .addOption(new Option("--port <number>", "port to listen on").argParser(parsePort).default(DEFAULT_PORT))
    .option("--host <address>", "listen on another address, and ask for a token", parseHost)
    .allowExcessArguments()
    .action(async (options, { args }: Command) => {
      if (args.length > 0) program.error(`error: unknown command '${args[0]}'`);
      finish(await (await import("./serve")).serve(options));
    });
  program
    .command("analyze <folder>")
    .description("sort a folder's frames by type")
    .action(async (folder, _options, command: Command) =>
      finish(await (await import("./analyze")).analyze(folder, command.optsWithGlobals())),
    );
  program
    .command("process <folder>")
    .description("make a project from a folder, plan it and run it")
    .option("--template <name>", "use this workflow template")
    .option("--target <name>", "take only this one of the folder's targets")
    .option("--until <module>", "stop after this module, such as stack")
    .action(async (folder, _options, command: Command) =>
      finish(await (await import("./process")).processFolder(folder, command.optsWithGlobals())),
    );
  program
    .command("add <project-id> <folder>")
    .description("add a folder's frames to a project")
    .option("--target <name>", "stack the new lights as this target")
    .option("--filter <name>", "stack the new lights as this filter, or none")
    .action(async (id, folder, _options, command: Command) =>
      finish(await (await import("./add")).add(id, folder, command.optsWithGlobals())),
    );
  program
    .command("remove <project-id> [addition]")
    .description("take added frames out of a project again; without a number, list them")
    .action(async (id, addition, _options, command: Command) =>
      finish(await (await import("./remove")).remove(id, addition, command.optsWithGlobals())),
    );
  program
    .command("run <project-id>")
    .description("run or resume a project's workflow")
    .option("--from <step-id>", "run this step again, and those that depend on it")
    .action(async (id, _options, command: Command) =>
      finish(await (await import("./run")).run(id, command.optsWithGlobals())),
    );
  program
    .command("restore <project-id>")
    .description("set a project's damaged JSON files aside, and restore their last good versions")
    .action(async (id, _options, command: Command) =>
      finish(await (await import("./restore")).restore(id, command.optsWithGlobals())),
    );
  program
    .command("report <project-id>")
    .description("write a one-page HTML report of a project")
    .option("--out <file>", "where to write it, instead of report.html in the project")
    .action(async (id, _options, command: Command) =>
      finish(await (await import("./report")).report(id, command.optsWithGlobals())),
    );
  program
    .command("acquisition <project-id>")
    .description("print a project's acquisition details, as a caption or as AstroBin's CSV")
    .option("--csv", "print AstroBin's CSV")
    .option("--target <name>", "only this one of the project's targets")
    .option("--filter-id <name=number>", "a filter's number on AstroBin; may be repeated", collect, [])
    .action(async (id, _options, command: Command) =>
      finish(await (await import("./acquisition")).acquisition(id, command.optsWithGlobals())),
    );
  program
    .command("diagnose <project-id>")
    .description("tell what went wrong in a project's nights, and what more hours would give")
    .action(async (id, _options, command: Command) =>
      finish(await (await import("./diagnose")).diagnose(id, command.optsWithGlobals())),
    );
  program
    .command("export <project-id> <out>")
    .description("write a project to a zip")
    .option("--no-raw", "leave the raw frames out")
    .action(async (id, out, _options, command: Command) =>
      finish(await (await import("./export")).exportProject(id, out, command.optsWithGlobals())),
    );
  program
    .command("import <file>")
    .description("make a project from a zip of one")
    .action(async (file, _options, command: Command) =>
      finish(await (await import("./import")).importProject(file, command.optsWithGlobals())),
    );
  program
    .command("disk <project-id>")
    .description("show a project's disk use")
    .option("--clear", "remove what can be recomputed")
    .action(async (id, _options, command: Command) =>
      finish(await (await import("./disk")).disk(id, command.optsWithGlobals())),
    );
  program
    .command("convert <in> <out>")
    .description("convert an image to FITS, XISF, TIFF, PNG or JPEG, by the ending of <out>")
    .action(async (from, to, _options, command: Command) =>
      finish(await (await import("./convert")).convert(from, to, command.optsWithGlobals())),
    );
  program
    .command("apply <module> <in> <out>")
    .description("take one image through one step, with no project")
    .option("--set <name=value>", "set a parameter; may be repeated", collect, [])
    .option("--input <name=file>", "connect a further input, such as a mask; may be repeated", collect, [])
    .action(async (module, from, to, _options, command: Command) =>
      finish(await (await import("./apply")).apply(module, from, to, command.optsWithGlobals())),
    );
  program
    .command("solve <in>")
    .description("find where an image lies on the sky")
    .option("--blind", "ignore the header's position, object and focal length")
    .option("--gaia", "for a small field, fetch fainter stars from VizieR")
    .option("--out <file>", "write the image with its WCS, as FITS or XISF")
    .action(async (from, _options, command: Command) =>
      finish(await (await import("./solve")).solve(from, command.optsWithGlobals())),
    );
  const tools = program.command("tools").description("list, show or run the tools that agents call");
  tools
    .command("list")
    .description("list every tool, and report broken definitions")
    .action(async (_options, command: Command) =>
      finish((await import("./tools")).listTools(command.optsWithGlobals())),
    );
  tools
    .command("show <name>")
    .description("show a tool's definition")
    .action(async (name, _options, command: Command) =>
      finish((await import("./tools")).showTool(name, command.optsWithGlobals())),
    );
  tools
    .command("run <name>")
    .description("call a tool")
    .option("--args <json>", "its arguments, as a JSON object", "{}")
    .option("--project <id>", "the project to work on")
    .action(async (name, _options, command: Command) =>
      finish(await (await import("./tools")).runTool(name, command.optsWithGlobals())),
    );
  program
    .command("mcp")
    .description("serve the tools to an outside assistant, by MCP on standard input and output")
    .action(async () => finish(await (await import("./mcp")).serveMcp(version)));
  program
    .command("worker")
    .description("take work from the cluster that NOXARA_REDIS_URL and NOXARA_S3_URL name")
    .action(async (_options, command: Command) =>
      finish(await (await import("./worker")).work(command.optsWithGlobals())),
    );
  return program;
}

function reportFailure(error: unknown): number {
  if (error instanceof CommanderError && error.exitCode === 0) return EXIT.success;
  const isUsage = error instanceof CommanderError || error instanceof UsageError;
  const lacksSubcommand = error instanceof CommanderError && error.code === "commander.help";
  const message = lacksSubcommand ? "A subcommand is missing." : messageOf(error).replace(/^error: /, "");
  // Commander has printed its own.
  if (!(error instanceof CommanderError)) tell(`error: ${message}`);
  if (!isUsage && !isNoxaraError(error) && error instanceof Error) tell(error.stack ?? "");
  const code = isUsage ? "usage" : isNoxaraError(error) ? error.code : "failed";
  if (process.argv.includes("--json")) printJson({ status: "failed", error: { code, message } });
  return isUsage ? EXIT.usage : EXIT.failure;
}

// A reader such as `head` may leave early, which is no reason to stop a run.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

let exitCode: number = EXIT.success;
try {
  await buildProgram((code) => {
    exitCode = code;
  }).parseAsync();
} catch (error) {
  exitCode = reportFailure(fileError(error));
}
// Exiting outright spares the wait for worker threads and cancelled work, but pipes must drain first.
await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done))));
for (const task of beforeExit) await task();
process.exit(exitCode);
