import { didYouMean } from "@millrace/support";
import { CommandError, runCommand } from "./command.js";

type Command = () => Promise<{ run(args: string[]): Promise<void> }>;

/** Each loads on demand, so that `start` never reads the code of a development tool. */
const COMMANDS: Readonly<Record<string, Command>> = {
  dev: () => import("./dev/index.js"),
  build: () => import("./build/index.js"),
  start: () => import("./start/index.js"),
  work: () => import("./work.js"),
  console: () => import("./console.js"),
  c: () => import("./console.js"),
  check: () => import("./check/index.js"),
  routes: () => import("./routes.js"),
  generate: () => import("./generate/index.js"),
  g: () => import("./generate/index.js"),
};

const USAGE = `Usage: millrace <command>

  dev        Run the app, and reload it on every change
  check      Type-check the code and the templates
  build      Compile the code and fingerprint the assets
  start      Run the built app
  work       Run the jobs that wait in Redis
  console    Open a REPL with the app and its models
  routes     Print the routes
  generate   Write a scaffold, model, controller, mailer, job and more

Add --help to a command for its options.`;

export function millrace([name = "--help", ...args]: string[]): Promise<void> {
  return runCommand(async () => {
    if (name === "--help" || name === "-h" || name === "help") return console.log(USAGE);
    if (name === "--version" || name === "-v")
      return console.log((await import("./create/vendor.js")).ownManifest().version);
    if (!Object.hasOwn(COMMANDS, name)) {
      throw new CommandError(`There is no command "${name}".${didYouMean(name, Object.keys(COMMANDS))}\n\n${USAGE}`);
    }
    await (await COMMANDS[name]!()).run(args);
  });
}

export function createAppCommand(args: string[]): Promise<void> {
  return runCommand(async () => (await import("./create/index.js")).run(args));
}

/** What TypeScript runs in order to read templates. */
export function contentMapper(args: string[]): Promise<void> {
  return runCommand(async () => (await import("./editor/index.js")).run(args));
}
