import cluster, { type Worker } from "node:cluster";
import { CommandError, counted, exit } from "../command.js";

/** What a worker tells the primary: where it listens, or why it cannot. */
export type WorkerReport = { url: string; usesVite?: boolean } | { failure: string };

const RESTART_DELAY_MS = 1000;

function startWorker(): Promise<{ worker: Worker; url: string }> {
  const worker = cluster.fork();
  return new Promise((resolve, reject) => {
    worker.on("message", (report: WorkerReport) => {
      if ("url" in report) resolve({ worker, url: report.url });
      else if ("failure" in report) reject(new CommandError(report.failure));
    });
    worker.once("exit", (code, signal) =>
      reject(new CommandError(`A worker ended while starting (${signal ?? code}).`)),
    );
  });
}

/** Runs the app in several processes that share one port, and replaces any that dies. */
export async function superviseWorkers(count: number): Promise<void> {
  (await import("@millrace/live")).relayBroadcasts();
  let isStopping = false;
  const workers = (): Worker[] =>
    Object.values(cluster.workers ?? {}).filter((worker) => worker?.isDead() === false) as Worker[];
  const stop = (): void => {
    isStopping = true;
    for (const worker of workers()) worker.process.kill("SIGTERM");
    if (workers().length === 0) void exit(0);
  };
  process.on("SIGTERM", stop).on("SIGINT", stop);
  let url = "";
  try {
    for (const started of await Promise.all(Array.from({ length: count }, startWorker))) url = started.url;
  } catch (error) {
    for (const worker of workers()) worker.process.kill("SIGKILL");
    throw error;
  }
  cluster.on("exit", (worker, code, signal) => {
    if (isStopping) return void (workers().length === 0 && exit(0));
    console.error(`Worker ${worker.process.pid} ended (${signal ?? code}). Starting another.`);
    setTimeout(
      () => isStopping || startWorker().catch((error: Error) => console.error(error.message)),
      RESTART_DELAY_MS,
    );
  });
  console.log(`Listening on ${url} with ${counted(count, "worker")}`);
}
