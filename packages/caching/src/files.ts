import { randomUUID } from "node:crypto";
import { mkdir, readdir, readFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { ArgumentError, describeValue } from "@millrace/support";

const ABSENT = new Set(["ENOENT", "ENOTDIR"]);

export function toPath(location: string | URL, option: string, base = ""): string {
  if (location instanceof URL) return resolve(fileURLToPath(location));
  if (typeof location === "string" && location !== "") return resolve(base, location);
  throw new ArgumentError(`${option} must be a path or a file URL, not ${describeValue(location)}.`);
}

export function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? "";
}

/** Gives `undefined` where `work` fails because its file is not there. */
export async function ifPresent<T>(work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (ABSENT.has(codeOf(error))) return undefined;
    throw error;
  }
}

/** Writes in `drafts` and then renames, so that a reader, or a crash, finds the old file or the new one, whole. */
export async function writeAtomically(
  file: string,
  data: Buffer | string,
  drafts: string,
  flush = false,
): Promise<void> {
  const draft = join(drafts, randomUUID());
  try {
    await mkdir(drafts, { recursive: true });
    await writeFile(draft, data, { flush });
    await mkdir(dirname(file), { recursive: true });
    await rename(draft, file);
  } catch (error) {
    await ifPresent(rm(draft, { force: true }));
    throw error;
  }
}

/** The time that `writeAtomically` put in a file, on the wall clock. A missing file is the distant past. */
export async function readStamp(file: string): Promise<number> {
  const text = await ifPresent(readFile(file, "latin1"));
  if (text === undefined) return Number.NEGATIVE_INFINITY;
  return Number(text) || (await stat(file)).mtimeMs;
}

/** Removes what was last changed before `time`, such as the drafts that a killed process left. */
export async function removeOlderThan(folder: string, time: number): Promise<void> {
  for (const name of (await ifPresent(readdir(folder))) ?? []) {
    const file = join(folder, name);
    const stats = await ifPresent(stat(file));
    if (stats && stats.mtimeMs < time) await rm(file, { force: true, recursive: true });
  }
}

/** Runs the tasks of one name one after another. */
export class Queues {
  readonly #tails = new Map<string, Promise<unknown>>();

  run<T>(name: string, task: () => Promise<T>): Promise<T> {
    const result = (this.#tails.get(name) ?? Promise.resolve()).then(task);
    const forget = (): void => {
      if (this.#tails.get(name) === tail) this.#tails.delete(name);
    };
    const tail = result.then(forget, forget);
    this.#tails.set(name, tail);
    return result;
  }
}
