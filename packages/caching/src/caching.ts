import { ArgumentError, assertKnownOptions, describeValue, type MaybePromise } from "@millrace/support";
import type { CachedCollection, CachedItemPrinter, View } from "@millrace/view";
import type { CacheLogger } from "./events.js";
import { Fragments } from "./fragments.js";
import { type CacheHelpers, cacheHelpers } from "./helpers.js";
import { PageCache, type PageCacheDirectory } from "./pages/page-cache.js";
import type { CacheStore } from "./stores/contract.js";
import { memoryCacheStore } from "./stores/memory.js";
import { Store } from "./stores/store.js";

/** The `caching` setting of `createApp`. */
export interface CachingOptions {
  /** Default: `memoryCacheStore()`. */
  store?: CacheStore | undefined;
  /** Whether fragments, actions and pages are cached. Default: in production only. The store itself always works. */
  performCaching?: boolean | undefined;
  /** Where cached pages go, relative to the app's root. Default `"tmp/pages"`. */
  pageCacheDirectory?: PageCacheDirectory | undefined;
  /** Joins every fragment's and action's key, so that a deploy that changes helpers starts afresh. */
  release?: string | undefined;
}

interface CachingContext {
  readonly env: string;
  readonly root: string;
  readonly logger: CacheLogger;
}

const OPTIONS = new Set(["store", "performCaching", "pageCacheDirectory", "release"]);

/** One app's caches. */
export class Caching {
  readonly store: Store;
  readonly isOn: boolean;
  readonly release: string;
  readonly fragments: Fragments;
  readonly pages: PageCache;
  readonly helpers: CacheHelpers;

  constructor(options: CachingOptions, { env, root, logger }: CachingContext) {
    assertKnownOptions(options, OPTIONS, "caching");
    const { store = memoryCacheStore(), performCaching = env === "production", release = "" } = options;
    if (!(store instanceof Store)) {
      throw new ArgumentError(
        `caching.store must come from memoryCacheStore, fileCacheStore, redisCacheStore or nullCacheStore, not be ${describeValue(store)}.`,
      );
    }
    if (typeof performCaching !== "boolean") {
      throw new ArgumentError(`caching.performCaching must be true or false, not ${describeValue(performCaching)}.`);
    }
    store.entries.guard.logger ??= logger;
    this.store = store;
    this.isOn = performCaching;
    this.release = String(release);
    this.fragments = new Fragments(store.entries, this.release);
    this.pages = new PageCache(options.pageCacheDirectory ?? "tmp/pages", root, logger);
    this.helpers = cacheHelpers(performCaching ? this.fragments : undefined);
  }

  cacheCollection(view: View, collection: CachedCollection): MaybePromise<CachedItemPrinter | undefined> {
    return this.isOn ? this.fragments.collection(view, collection) : undefined;
  }

  async close(): Promise<void> {
    await Promise.all([this.pages.close(), this.store.close()]);
  }
}
