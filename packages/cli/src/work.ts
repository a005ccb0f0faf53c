import type { Jobs } from "@millrace/jobs";
import { CommandError, readArguments } from "./command.js";
import { enterBuild, enterRoot, importApp, loadSource } from "./project.js";
import { closeOnSignals } from "./start/serve.js";

const USAGE = `Usage: millrace work [--queues A,B]

Runs the built app's jobs as they arrive in Redis. With NODE_ENV=development it runs the source.

  -q, --queues A,B   Only these queues. Default: all`;

export async function run(args: string[]): Promise<void> {
  const { values } = readArguments(args, USAGE, { queues: { type: "string", short: "q" } });
  const { app, parts } = await (process.env.NODE_ENV === "development"
    ? loadSource(enterRoot())
    : importApp(enterBuild()));
  const jobs = parts.services.named("jobs") as Jobs | undefined;
  if (!jobs) throw new CommandError('This app has no jobs. Run "npx millrace generate job NAME".');
  const queues = await jobs.work({ queues: values.queues?.split(",").map((name) => name.trim()) });
  closeOnSignals(app);
  console.log(`Working on ${queues.join(", ")}`);
}
