import { hash } from "node:crypto";
import { ArgumentError, andThen, assertKnownOptions, type Duration, type MaybePromise } from "@millrace/support";
import {
  type Block,
  type CachedCollection,
  type CachedItemPrinter,
  captureBlock,
  hostOf,
  isCurrent,
  later,
  lookupOf,
  type Printable,
  type Recording,
  record,
  replay,
  templateDigestOf,
  type View,
} from "@millrace/view";
import { LRUCache } from "lru-cache";
import { type Moment, now } from "./clock.js";
import { announce } from "./events.js";
import type { Turn } from "./flights.js";
import { type CacheKey, type CacheTag, InternalKey, spellKey, tagTexts } from "./keys.js";
import { type Entries, isDue, type Writing } from "./stores/entries.js";
import { lifetimeOf } from "./stores/lifetime.js";

/** The options of `writeFragment`. */
export interface FragmentWriteOptions {
  /** How long the fragment lasts. Default: as long as the store keeps it. */
  expiresIn?: Duration;
  /** Labels for `cacheStore.expireTags`. */
  tags?: CacheTag | readonly CacheTag[];
}

/** The options of a template's `cache`. */
export interface FragmentOptions extends FragmentWriteOptions {
  /** For this long after `expiresIn`, one visitor renews the fragment while the others get the old one. */
  staleWhileRevalidate?: Duration;
  /** Leaves the template out of the key, so that `readFragment` and `hasFragment` find the entry. */
  skipDigest?: boolean;
}

/** All that makes one request's markup differ from another's, beside a fragment's own key. */
export interface FragmentScope {
  readonly protocol: string | undefined;
  readonly host: string | undefined;
  readonly locale: string;
  readonly timeZone: string | undefined;
  readonly format: string | undefined;
  readonly variants: readonly string[];
}

interface CollectionOptions extends FragmentWriteOptions {
  key?: (item: unknown) => CacheKey;
}

const WRITE_OPTIONS = new Set(["expiresIn", "tags"]);
const BLOCK_OPTIONS = new Set([...WRITE_OPTIONS, "staleWhileRevalidate", "skipDigest"]);
const COLLECTION_OPTIONS = new Set([...WRITE_OPTIONS, "key"]);

const blockDigests = new LRUCache<string, string, unknown>({
  max: 2000,
  memoMethod: (source) => hash("sha1", source, "base64url").slice(0, 12),
});

const tagOf = (spelled: string): string => new InternalKey(`fragment ${spelled}`).text;

const startOf = (view: View): Moment => hostOf(view).startedAt ?? now();

function scopeOf(view: View): FragmentScope {
  const { locale, formats, variants } = lookupOf(view);
  const { request, timeZone } = hostOf(view);
  return { protocol: request?.protocol, host: request?.host, locale, timeZone, format: formats[0], variants };
}

/** A fragment that holds full URLs is good only for the protocol and port that it was made for. */
interface Fragment extends Recording {
  readonly origin?: string | undefined;
}

function toFragment({ protocol, host }: FragmentScope, recording: Recording): Fragment {
  const parts = [recording, ...recording.slots].flatMap((each) => each.parts);
  const hasUrls = host !== undefined && parts.some((part) => typeof part === "string" && part.includes(`//${host}`));
  return hasUrls ? { ...recording, origin: `${protocol}://${host}` } : recording;
}

const suits = ({ protocol, host }: FragmentScope, { origin }: Fragment): boolean =>
  origin === undefined || origin === `${protocol}://${host}`;

function collectionOptionsOf(cached: unknown): CollectionOptions {
  if (typeof cached === "function") return { key: cached as CollectionOptions["key"] };
  if (typeof cached !== "object" || cached === null) return {};
  assertKnownOptions(cached, COLLECTION_OPTIONS, "render's cached");
  return cached;
}

/** Stores pieces of pages. Each is tagged with its own key, which is how it is expired in every scope at once. */
export class Fragments {
  readonly #entries: Entries;
  readonly #release: string;

  constructor(entries: Entries, release: string) {
    this.#entries = entries;
    this.#release = release;
  }

  block(view: View, key: CacheKey, options: FragmentOptions, block: Block): Printable {
    assertKnownOptions(options, BLOCK_OPTIONS, "cache");
    // The block's own code is in the digest, so two blocks of one template may use the same key.
    const digest = options.skipDigest ? "" : templateDigestOf(view) + blockDigests.memo(String(block));
    const scope = scopeOf(view);
    const writing = this.#writing(this.#prefix(scope) + digest, key, options, "cache");
    const print = ({ value, lead }: Turn<Recording>): Printable => {
      if (lead === undefined) return replay(view, value!);
      return record(
        view,
        () => captureBlock(block),
        (recording) => {
          if (recording)
            return void this.#entries.fulfil("fragment", lead, { ...writing, value: toFragment(scope, recording) });
          announce("fragment", "skip", writing.key, "its rendering failed, or holds a visitor's own value");
          lead.fail();
        },
      );
    };
    const accepts = (recording: Recording): boolean => isCurrent(view, recording) && suits(scope, recording);
    const turn = this.#entries.lookup({ kind: "fragment", key: writing.key, startedAt: startOf(view), accepts });
    if (!(turn instanceof Promise)) return print(turn);
    let hasPrinted = false;
    // A page that has stopped never prints, and must not keep others waiting.
    turn.then(({ lead }) => setImmediate(() => hasPrinted || lead?.abandon()));
    return later(view, turn, (found) => {
      hasPrinted = true;
      return print(found);
    });
  }

  collection(view: View, { items, cached, digestAt }: CachedCollection): MaybePromise<CachedItemPrinter> {
    const { key = (item): CacheKey => item as CacheKey, ...options } = collectionOptionsOf(cached);
    const scope = scopeOf(view);
    const prefix = this.#prefix(scope);
    const writings = items.map((item, index) => this.#writing(prefix + digestAt(index), key(item), options, "cached"));
    return andThen(this.#entries.read(writings.map((writing) => writing.key)), (found) => {
      const fresh: Writing[] = [];
      let unfinished = items.length;
      const finishOne = (): void => {
        if (--unfinished === 0 && fresh.length > 0) this.#entries.write("collection", fresh);
      };
      return (index, render) => {
        const stored = found[index]?.value as Recording | undefined;
        const isHit = stored !== undefined && isCurrent(view, stored) && suits(scope, stored);
        announce("collection", isHit ? "hit" : "miss", writings[index]!.key);
        if (isHit) {
          finishOne();
          return replay(view, stored);
        }
        return record(view, render, (value) => {
          if (value) fresh.push({ ...writings[index]!, value: toFragment(scope, value), startedAt: startOf(view) });
          finishOne();
        });
      };
    });
  }

  read(scope: FragmentScope, key: CacheKey): MaybePromise<Recording | undefined> {
    const writing = this.#writing(this.#prefix(scope), key, {}, "readFragment");
    return andThen(this.#entries.read([writing.key]), ([entry]) =>
      entry && !isDue(entry) && suits(scope, entry.value as Fragment) ? (entry.value as Recording) : undefined,
    );
  }

  write(scope: FragmentScope, key: CacheKey, html: string, options: FragmentWriteOptions): MaybePromise<boolean> {
    assertKnownOptions(options, WRITE_OPTIONS, "writeFragment");
    const value = toFragment(scope, { parts: [html], slots: [], templates: [] });
    const writing = { ...this.#writing(this.#prefix(scope), key, options, "writeFragment"), value };
    return andThen(this.#entries.write("fragment", [writing]), ([result]) => result === "stored");
  }

  expire(key: CacheKey): MaybePromise<unknown> {
    if (key instanceof RegExp) throw new ArgumentError("expireFragment takes a key, not a pattern. Use tags instead.");
    return this.#entries.expire("fragment", { keys: [], tags: [tagOf(spellKey(key))], isTotal: false });
  }

  #prefix({ host, locale, timeZone, format, variants }: FragmentScope): string {
    return `fragment ${JSON.stringify([this.#release, host?.replace(/:\d+$/, ""), locale, timeZone, format, variants])}`;
  }

  #writing(prefix: string, key: CacheKey, options: FragmentOptions, owner: string): Omit<Writing, "value"> {
    const spelled = spellKey(key);
    return {
      key: new InternalKey(`${prefix} ${spelled}`).text,
      tags: [tagOf(spelled), ...tagTexts(options.tags)],
      lifetime: lifetimeOf(options, owner),
    };
  }
}
