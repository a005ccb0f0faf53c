import cluster from "node:cluster";
import { availableParallelism } from "node:os";
import { CommandError, describeFailure, readArguments } from "../command.js";
import { enterBuild, importApp } from "../project.js";
import { ADDRESS_OPTIONS, applyAddress } from "./address.js";
import { closeOnSignals } from "./serve.js";
import { superviseWorkers, type WorkerReport } from "./workers.js";

const USAGE = `Usage: millrace start [--port N] [--host ADDRESS] [--workers N]

  -p, --port N      Default: PORT, or 3000
  --host ADDRESS    Default: HOST, or every address
  -w, --workers N   Processes that share the port, or "auto" for one a core. Default: WEB_CONCURRENCY, or 1`;

const MOST_WORKERS = 256;

function workerCount(given = process.env.WEB_CONCURRENCY || "1"): number {
  const count = given === "auto" ? availableParallelism() : Number(given);
  if (Number.isInteger(count) && count >= 1 && count <= MOST_WORKERS) return count;
  throw new CommandError(`The number of workers must be from 1 to ${MOST_WORKERS}, or "auto", not "${given}".`);
}

async function serve(builtApp: string): Promise<string> {
  const { app } = await importApp(builtApp);
  const { url } = await app.listen();
  closeOnSignals(app);
  return url;
}

export async function run(args: string[]): Promise<void> {
  const { values } = readArguments(args, USAGE, { ...ADDRESS_OPTIONS, workers: { type: "string", short: "w" } });
  const builtApp = enterBuild();
  applyAddress(values);
  if (cluster.isWorker) {
    const report: WorkerReport = await serve(builtApp).then(
      (url) => ({ url }),
      (thrown: unknown) => ({ failure: describeFailure(thrown) }),
    );
    process.send!(report, undefined, {}, () => "failure" in report && process.exit(1));
    return;
  }
  const count = workerCount(values.workers);
  if (count > 1) await superviseWorkers(count);
  else console.log(`Listening on ${await serve(builtApp)}`);
}
