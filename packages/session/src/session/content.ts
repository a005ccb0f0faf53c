import { describeValue, isPlainObject } from "@millrace/support";

/** Each key's value as JSON. Text can be shared between requests, and compared to find a change. */
export type JsonEntries = ReadonlyMap<string, string>;

export interface SessionContent {
  readonly data: JsonEntries;
  readonly flash: JsonEntries;
  readonly forgerySecret: string | undefined;
}

export const NO_ENTRIES: JsonEntries = new Map();
export const EMPTY_CONTENT: SessionContent = { data: NO_ENTRIES, flash: NO_ENTRIES, forgerySecret: undefined };

const FORMAT_VERSION = 1;

function encodeSection(name: string, entries: JsonEntries): string {
  if (entries.size === 0) return "";
  let members = "";
  for (const [key, json] of entries) members += `${members && ","}${JSON.stringify(key)}:${json}`;
  return `,"${name}":{${members}}`;
}

/** `{"v":1,"data":{…},"flash":{…},"csrf":"…"}`, without the parts that are empty. */
export function encodeContent({ data, flash, forgerySecret }: SessionContent): string {
  const csrf = forgerySecret === undefined ? "" : `,"csrf":"${forgerySecret}"`;
  return `{"v":${FORMAT_VERSION}${encodeSection("data", data)}${encodeSection("flash", flash)}${csrf}}`;
}

function decodeSection(section: unknown): JsonEntries {
  if (!isPlainObject(section)) return NO_ENTRIES;
  return new Map(Object.entries(section).map(([key, value]) => [key, JSON.stringify(value)]));
}

/** Gives `undefined` for text that is damaged, or of another version. */
export function decodeContent(text: string): SessionContent | undefined {
  try {
    const { v, data, flash, csrf } = JSON.parse(text) as Record<string, unknown>;
    if (v !== FORMAT_VERSION) return undefined;
    const forgerySecret = typeof csrf === "string" ? csrf : undefined;
    return { data: decodeSection(data), flash: decodeSection(flash), forgerySecret };
  } catch {
    return undefined;
  }
}

/** The keys that were added, changed or removed. */
export function changedKeys(before: JsonEntries, after: JsonEntries): string[] {
  if (before === after) return [];
  return [...new Set([...before.keys(), ...after.keys()])].filter((key) => before.get(key) !== after.get(key));
}

function areSameEntries(a: JsonEntries, b: JsonEntries): boolean {
  if (a.size !== b.size) return false;
  if (a !== b) for (const [key, json] of a) if (b.get(key) !== json) return false;
  return true;
}

export function isSameContent(a: SessionContent, b: SessionContent): boolean {
  return a.forgerySecret === b.forgerySecret && areSameEntries(a.data, b.data) && areSameEntries(a.flash, b.flash);
}

function replayEntries(before: JsonEntries, after: JsonEntries, latest: JsonEntries): JsonEntries {
  const merged = new Map(latest);
  for (const key of changedKeys(before, after)) {
    const json = after.get(key);
    if (json === undefined) merged.delete(key);
    else merged.set(key, json);
  }
  return merged;
}

/** Applies one request's changes, key by key, to what other requests have stored meanwhile. */
export function replayChanges(before: SessionContent, after: SessionContent, latest: SessionContent): SessionContent {
  // Sweeping removes the message that was shown, not a newer one of the same type.
  const newer = changedKeys(before.flash, latest.flash).filter((key) => !after.flash.has(key));
  const shown = new Map([...before.flash].filter(([key]) => !newer.includes(key)));
  return {
    data: replayEntries(before.data, after.data, latest.data),
    flash: replayEntries(shown, after.flash, latest.flash),
    forgerySecret: after.forgerySecret === before.forgerySecret ? latest.forgerySecret : after.forgerySecret,
  };
}

const KEYS_NAMED = 3;

/** Such as `flash "notice" (3002 bytes), session "cart" (120 bytes)`. */
export function describeLargestKeys({ data, flash }: SessionContent): string {
  const sizes = (kind: string, entries: JsonEntries): [string, number][] =>
    Array.from(entries, ([key, json]) => [`${kind} ${describeValue(key)}`, Buffer.byteLength(json)]);
  return [...sizes("session", data), ...sizes("flash", flash)]
    .sort(([, a], [, b]) => b - a)
    .slice(0, KEYS_NAMED)
    .map(([name, bytes]) => `${name} (${bytes} bytes)`)
    .join(", ");
}
