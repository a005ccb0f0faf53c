export type { CachingOptions } from "./caching.js";
export { PrivateCacheError } from "./errors.js";
export type { CacheEvent } from "./events.js";
export type { FragmentOptions, FragmentWriteOptions } from "./fragments.js";
export type { CacheKey, CacheTag } from "./keys.js";
export type { CacheFetchOptions, CacheStore, CacheStoreOptions, CacheWriteOptions } from "./stores/contract.js";
export { type FileCacheStoreOptions, fileCacheStore } from "./stores/file.js";
export { type MemoryCacheStoreOptions, memoryCacheStore } from "./stores/memory.js";
export { nullCacheStore } from "./stores/null.js";
