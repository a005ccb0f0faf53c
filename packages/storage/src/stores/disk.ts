import { createWriteStream } from "node:fs";
import { mkdir, open, rename, rm } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { pipeline } from "node:stream/promises";
import { ArgumentError, assertKnownOptions, describeValue } from "@millrace/support";
import { type FileStore, isKey } from "./store.js";

/** The settings of `diskStore`. */
export interface DiskStoreOptions {
  /** The folder for the files, from the working directory. */
  readonly root: string;
}

const OPTIONS: ReadonlySet<string> = new Set(["root"]);

/** Keeps files in a folder, as `ab/cd/abcd…`. */
export function diskStore(options: DiskStoreOptions): FileStore {
  assertKnownOptions(options, OPTIONS, "diskStore");
  if (typeof options?.root !== "string" || options.root === "")
    throw new ArgumentError("diskStore needs a root folder.");
  const root = resolve(options.root);
  const pathOf = (key: string): string => {
    if (isKey(key)) return join(root, key.slice(0, 2), key.slice(2, 4), key);
    throw new ArgumentError(`${describeValue(key)} is not the key of a file.`);
  };
  return {
    async write(key, content) {
      const path = pathOf(key);
      const partial = `${path}.partial`;
      await mkdir(dirname(path), { recursive: true });
      try {
        // Flushed, since the row that names it is about to be committed.
        await pipeline(content, createWriteStream(partial, { flush: true }));
        await rename(partial, path);
      } finally {
        await rm(partial, { force: true });
      }
    },
    read: (key, range) =>
      open(pathOf(key)).then(
        (handle) => handle.createReadStream(range),
        (error: NodeJS.ErrnoException) => (error.code === "ENOENT" ? undefined : Promise.reject(error)),
      ),
    delete: (key) => rm(pathOf(key), { force: true }),
  };
}
