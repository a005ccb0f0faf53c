import { type ChildProcess, fork } from "node:child_process";
import type { WorkerReport } from "../start/workers.js";

/** One run of the app's code. */
export class AppProcess {
  readonly ready: Promise<WorkerReport>;
  /** Whether it served and then died, so that running the same code again is worth a try. */
  hasCrashed = false;
  readonly #child: ChildProcess;
  #users = 0;
  #isRetired = false;

  constructor(root: string, env: NodeJS.ProcessEnv) {
    this.#child = fork(new URL("worker.js", import.meta.url), { cwd: root, env, execArgv: ["--enable-source-maps"] });
    this.ready = new Promise((resolve) => {
      this.#child.once("exit", (code, signal) =>
        resolve({ failure: `The app ended while starting (${signal ?? code}).` }),
      );
      this.#child.once("message", (report: WorkerReport) => {
        if ("failure" in report) console.error(report.failure);
        else this.#child.once("exit", () => Object.assign(this, { hasCrashed: true }));
        resolve(report);
      });
    });
  }

  /** Keeps the process listening until the function that this gives is called. */
  use(): () => void {
    this.#users++;
    return () => {
      this.#users--;
      if (this.#isRetired) this.retire();
    };
  }

  retire(): void {
    this.#isRetired = true;
    if (this.#users === 0) this.#child.kill("SIGTERM");
  }
}
