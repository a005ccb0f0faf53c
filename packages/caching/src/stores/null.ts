import type { Backend, CacheStore, CacheStoreOptions } from "./contract.js";
import { checkStoreOptions, Store } from "./store.js";

const backend: Backend = {
  name: "null",
  read: (keys) => keys.map(() => undefined),
  write: (entries) => entries.map(() => "failed"),
  expire: () => false,
  increment: () => undefined,
};

/** Keeps nothing: every read is a miss. */
export function nullCacheStore(options: CacheStoreOptions = {}): CacheStore {
  checkStoreOptions(options, [], "nullCacheStore");
  return new Store(backend, options);
}
