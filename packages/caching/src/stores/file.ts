import { hash } from "node:crypto";
import { mkdir, readdir, readFile, rm, rmdir, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { EXPIRY_MEMORY, now, toWallClock } from "../clock.js";
import { codeOf, ifPresent, Queues, readStamp, removeOlderThan, toPath, writeAtomically } from "../files.js";
import { decodeCounter, encodeCounter } from "./codec.js";
import type { Backend, CacheStore, CacheStoreOptions, Expiry, NewEntry, WriteResult } from "./contract.js";
import { checkSize, MEGABYTE } from "./size.js";
import { checkStoreOptions, Store } from "./store.js";

/** The options of `fileCacheStore`. */
export interface FileCacheStoreOptions extends CacheStoreOptions {
  /** Made when it is first needed. Processes on one machine may share it. */
  directory: string | URL;
  /** In bytes; 512 MB by default. The oldest entries make room. */
  maxSize?: number;
}

/** The first line of an entry's file. */
interface Header {
  /** The entry is void once its key, one of its tags or the whole store has a later stamp. */
  readonly startedAt: number;
  readonly expiresAt: number | null;
  readonly tags: readonly string[];
}

const EVERYTHING = "all";
const DIGEST = /^[0-9a-f]{64}$/;
const ABANDONED_LOCK_AGE = 1500;
const DISK_BLOCK = 4096;
const BATCH_SIZE = 16;
const DAMAGED = Buffer.alloc(0);

const keyName = (key: string): string => hash("sha256", `key ${key}`);
const tagName = (tag: string): string => hash("sha256", `tag ${tag}`);
const sizeOnDisk = (bytes: number): number => Math.ceil(bytes / DISK_BLOCK) * DISK_BLOCK;

function parseHeader(line: string): Header | undefined {
  try {
    const header = JSON.parse(line) as Header;
    return typeof header.startedAt === "number" && header.tags.every((tag) => DIGEST.test(tag)) ? header : undefined;
  } catch {
    return undefined;
  }
}

/** `Promise.all` over `items`, with few files open at once. */
async function inBatches<T, R>(items: readonly T[], work: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  for (let start = 0; start < items.length; start += BATCH_SIZE) {
    results.push(...(await Promise.all(items.slice(start, start + BATCH_SIZE).map(work))));
  }
  return results;
}

class FileBackend implements Backend {
  readonly name = "file";
  onSweepError: (error: unknown) => void = () => {};
  readonly #root: string;
  readonly #maxSize: number;
  readonly #counters = new Queues();
  #bytesUntilSweep = 0;
  #sweeping: Promise<void> | undefined;

  constructor(root: string, maxSize: number) {
    this.#root = root;
    this.#maxSize = maxSize;
  }

  read(keys: readonly string[]): Promise<(Buffer | undefined)[]> {
    return inBatches(keys, async (key) => (await this.#load(keyName(key)))?.bytes);
  }

  write(entries: readonly NewEntry[]): Promise<WriteResult[]> {
    const calledAt = now();
    return inBatches(entries, async ({ key, bytes, tags, lifetime, startedAt = calledAt }) => {
      const header = { startedAt: toWallClock(startedAt), expiresAt: deadline(lifetime), tags: tags.map(tagName) };
      if (await this.#wasExpired(keyName(key), header)) return "expired";
      await this.#save(keyName(key), header, bytes);
      return "stored";
    });
  }

  async expire({ keys, tags, isTotal }: Expiry): Promise<boolean> {
    const stamp = String(toWallClock(now()));
    const names = keys.map(keyName);
    const found = await inBatches(names, (name) => this.#load(name));
    // Removal comes first, because it works on a full disk. The stamps then void whatever is written late.
    await inBatches(isTotal ? await this.#entryNames() : names, (name) => this.#remove(name));
    const stamped = [...names, ...tags.map(tagName), ...(isTotal ? [EVERYTHING] : [])];
    await inBatches(stamped, (name) => this.#put(join(this.#root, "expired", name), stamp));
    return found.some(Boolean);
  }

  increment(key: string, amount: number, lifetime: number | undefined): Promise<number> {
    const name = keyName(key);
    return this.#counters.run(name, async () => {
      const lock = await this.#lock(name);
      try {
        const fresh = { startedAt: toWallClock(now()), expiresAt: deadline(lifetime), tags: [] };
        const entry = await this.#load(name);
        const before = decodeCounter(entry?.bytes);
        const count = (before ?? 0) + amount;
        await this.#save(name, before === undefined ? fresh : entry!.header!, encodeCounter(count));
        return count;
      } finally {
        await ifPresent(rmdir(lock));
      }
    });
  }

  async close(): Promise<void> {
    await this.#sweeping;
  }

  #fileOf(name: string): string {
    return join(this.#root, "entries", name);
  }

  async #entryNames(): Promise<string[]> {
    return (await ifPresent(readdir(join(this.#root, "entries")))) ?? [];
  }

  async #load(name: string): Promise<{ header: Header | undefined; bytes: Buffer } | undefined> {
    const content = await ifPresent(readFile(this.#fileOf(name)));
    if (!content) return undefined;
    const lineEnd = content.indexOf("\n");
    const header = parseHeader(content.toString("latin1", 0, lineEnd));
    if (!header) return { header, bytes: DAMAGED };
    const isOver = header.expiresAt !== null && header.expiresAt <= Date.now();
    return isOver || (await this.#wasExpired(name, header))
      ? undefined
      : { header, bytes: content.subarray(lineEnd + 1) };
  }

  async #wasExpired(name: string, { startedAt, tags }: Header): Promise<boolean> {
    const stamps = await inBatches([name, EVERYTHING, ...tags], (each) => readStamp(join(this.#root, "expired", each)));
    return stamps.some((stamp) => stamp >= startedAt);
  }

  #save(name: string, header: Header, bytes: Buffer): Promise<void> {
    return this.#put(this.#fileOf(name), Buffer.concat([Buffer.from(`${JSON.stringify(header)}\n`), bytes]));
  }

  async #remove(name: string): Promise<void> {
    await ifPresent(rm(this.#fileOf(name), { force: true }));
  }

  async #put(file: string, content: Buffer | string): Promise<void> {
    await writeAtomically(file, content, join(this.#root, "drafts"));
    this.#bytesUntilSweep -= sizeOnDisk(content.length);
    if (this.#bytesUntilSweep >= 0 || this.#sweeping) return;
    this.#bytesUntilSweep = this.#maxSize / 10;
    this.#sweeping = this.#sweep()
      .catch(this.onSweepError)
      .finally(() => {
        this.#sweeping = undefined;
      });
  }

  /** Making a folder is atomic, so it excludes other processes too. */
  async #lock(name: string): Promise<string> {
    const lock = join(this.#root, "locks", name);
    await mkdir(dirname(lock), { recursive: true });
    for (;;) {
      try {
        await mkdir(lock);
        return lock;
      } catch (error) {
        if (codeOf(error) !== "EEXIST") throw error;
      }
      const held = await ifPresent(stat(lock));
      if (held && Date.now() - held.mtimeMs > ABANDONED_LOCK_AGE) await ifPresent(rmdir(lock));
      else await sleep(2);
    }
  }

  /** Removes void entries, then the oldest until the rest fit, then the stamps that no entry can still need. */
  async #sweep(): Promise<void> {
    const forgettable = Date.now() - 2 * EXPIRY_MEMORY;
    const live: { name: string; size: number; writtenAt: number }[] = [];
    for (const name of await this.#entryNames()) {
      const stats = await ifPresent(stat(this.#fileOf(name)));
      if (stats && (await this.#load(name)))
        live.push({ name, size: sizeOnDisk(stats.size), writtenAt: stats.mtimeMs });
      else await this.#remove(name);
    }
    let room = this.#maxSize;
    for (const { name, size } of live.sort((a, b) => b.writtenAt - a.writtenAt)) {
      room -= size;
      if (room < 0) await this.#remove(name);
    }
    await removeOlderThan(join(this.#root, "expired"), forgettable);
    await removeOlderThan(join(this.#root, "drafts"), forgettable);
  }
}

function deadline(lifetime: number | undefined): number | null {
  return lifetime === undefined ? null : Date.now() + lifetime;
}

/** Keeps each entry in a file, so that entries outlive the process and are shared on one machine. */
export function fileCacheStore(options: FileCacheStoreOptions): CacheStore {
  const namespace = checkStoreOptions(options, ["directory", "maxSize"], "fileCacheStore");
  const { directory, maxSize = 512 * MEGABYTE } = options;
  const root = join(toPath(directory, "fileCacheStore's directory"), `${encodeURIComponent(namespace)}.v1`);
  const backend = new FileBackend(root, checkSize(maxSize, "fileCacheStore's maxSize"));
  const store = new Store(backend, options);
  backend.onSweepError = (error) => store.entries.guard.report("remove old entries", error);
  return store;
}
