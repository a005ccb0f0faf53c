import { once } from "node:events";
import { existsSync, mkdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { start } from "node:repl";
import { text } from "node:stream/consumers";
import { pathToFileURL } from "node:url";
import { constants, runInThisContext } from "node:vm";
import { listFiles } from "@millrace/app";
import { parseSync } from "oxc-parser";
import { exit, readArguments } from "./command.js";
import { enterBuild, enterRoot, importApp, loadSource } from "./project.js";

const USAGE = `Usage: millrace console

Opens a REPL with app, db, and all that app/models, app/jobs, app/mailers and db/schema export.
One that is named like a global of Node's is in names, as in names.Event.
With NODE_ENV=production it loads the built app. What is piped in runs as a script, and its last value is printed.`;

const FOLDERS = ["db/schema", "app/models", "app/jobs", "app/mailers"];
const MODULE = /(?<!\.d|\.test|\.spec)\.[jt]s$/;

async function namesIn(codeRoot: string): Promise<Record<string, unknown>> {
  const files = [
    ...["db/index.ts", "db/index.js"].filter((file) => existsSync(join(codeRoot, file))),
    ...FOLDERS.flatMap((folder) => listFiles(join(codeRoot, folder)).map((name) => join(folder, name))),
  ];
  const names: Record<string, unknown> = {};
  for (const file of files.filter((each) => MODULE.test(each)))
    Object.assign(names, await import(pathToFileURL(join(codeRoot, file)).href));
  return names;
}

/** Node's REPL would not wait for one piped line's `await` before the next, so they run as one script. */
async function runScript(code: string): Promise<void> {
  const last = parseSync("console.mjs", code).program.body.at(-1);
  const body =
    last?.type === "ExpressionStatement" ? `${code.slice(0, last.start)};return ${code.slice(last.start)}` : code;
  const value: unknown = await runInThisContext(`(async () => {${body}\n})()`, {
    filename: resolve("console"),
    importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER,
  });
  if (value !== undefined) console.log(value);
}

async function converse(env: string): Promise<void> {
  console.log(`The app is loaded, in ${env}. Await a query to run it; .exit leaves.`);
  const repl = start({ prompt: `${env}> `, useGlobal: true });
  // Production's history would keep its data on the disk.
  if (env !== "production") {
    mkdirSync("tmp", { recursive: true });
    repl.setupHistory(join("tmp", "console-history"), () => {});
  }
  await once(repl, "exit");
}

export async function run(args: string[]): Promise<void> {
  readArguments(args, USAGE, {});
  const built = process.env.NODE_ENV === "production" ? enterBuild() : undefined;
  const { app } = await (built ? importApp(built) : loadSource(enterRoot()));
  const names = { ...(await namesIn(built ? join(built, "../..") : app.root)), app };
  // A model named like one of Node's globals, such as Event, must not replace it for the app.
  const free = Object.entries(names).filter(([name]) => !(name in globalThis));
  Object.assign(globalThis, Object.fromEntries(free), { names });
  try {
    await (process.stdin.isTTY ? converse(app.env) : runScript(await text(process.stdin)));
  } finally {
    await app.close();
  }
  await exit(0);
}
