import type { DestinationStream } from "pino";

const LARGEST_BATCH = 64 * 1024;

/**
 * Writes the lines of one turn of the event loop together, and synchronously. A busy server makes few system
 * calls, yet nothing waits in a buffer for a signal or a crash to lose.
 */
export class BatchedOutput implements DestinationStream {
  readonly #output: DestinationStream;
  #pending = "";

  constructor(output: DestinationStream) {
    this.#output = output;
    process.once("exit", () => {
      this.flush();
      this.write = (line) => output.write(line);
    });
  }

  write(line: string): void {
    if (this.#pending === "") setImmediate(() => this.flush());
    this.#pending += line;
    if (this.#pending.length > LARGEST_BATCH) this.flush();
  }

  flush(done?: () => void): void {
    const lines = this.#pending;
    this.#pending = "";
    if (lines !== "") this.#output.write(lines);
    done?.();
  }
}
