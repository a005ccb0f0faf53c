import { randomUUID } from "node:crypto";
import { createWriteStream, type WriteStream } from "node:fs";
import { mkdir, rm } from "node:fs/promises";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { finished } from "node:stream/promises";
import type { HttpSettings } from "../settings.js";
import { bodyCutShort } from "./read-bytes.js";

/** The temporary files of one request. */
export class Uploads {
  readonly #settings: HttpSettings;
  readonly #paths: string[] = [];
  readonly #users: PromiseLike<unknown>[] = [];
  readonly #open = new Set<WriteStream>();
  #isReleased = false;

  constructor(settings: HttpSettings) {
    this.#settings = settings;
  }

  store(content: Readable): Promise<{ path: string; size: number }> {
    const storing = this.#write(content);
    this.keepUntil(storing);
    return storing;
  }

  keepUntil(work: PromiseLike<unknown>): void {
    this.#users.push(Promise.allSettled([work]));
  }

  /** Stops what is still being written, and removes every file once nothing is using it. */
  release(): void {
    if (this.#isReleased) return;
    this.#isReleased = true;
    for (const file of this.#open) file.destroy();
    this.#remove().catch(this.#settings.reportError);
  }

  async #write(content: Readable): Promise<{ path: string; size: number }> {
    const { uploadDirectory } = this.#settings;
    await mkdir(uploadDirectory, { recursive: true });
    if (this.#isReleased) throw bodyCutShort();
    const path = join(uploadDirectory, `millrace-upload-${randomUUID()}`);
    const file = createWriteStream(path, { flags: "wx", mode: 0o600 });
    this.#paths.push(path);
    this.#open.add(file);
    await finished(content.pipe(file));
    this.#open.delete(file);
    return { path, size: file.bytesWritten };
  }

  async #remove(): Promise<void> {
    for (const user of this.#users) await user;
    await Promise.all(this.#paths.map((path) => rm(path, { force: true })));
  }
}
