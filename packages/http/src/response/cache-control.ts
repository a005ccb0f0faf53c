import { assertKnownOptions, type Duration, toMilliseconds } from "@millrace/support";

/** The directives of a Cache-Control header. */
export interface CacheControl {
  /** How long a cache may use the response without asking again. */
  readonly maxAge?: Duration;
  /** Lets shared caches keep the response. Without it the response is `private`. */
  readonly public?: boolean;
  /** Forbids using the response once it is stale. */
  readonly mustRevalidate?: boolean;
  /** How long a stale response may be used while a new one is fetched. */
  readonly staleWhileRevalidate?: Duration;
  /** How long a stale response may be used while the app is failing. */
  readonly staleIfError?: Duration;
  /** Says that the response never changes, so that a reload need not ask. */
  readonly immutable?: boolean;
  /** `maxAge` for shared caches alone. */
  readonly sMaxage?: Duration;
  /** Forbids proxies to change the body, as by compressing it. */
  readonly noTransform?: boolean;
  /** Has caches ask again before each use. */
  readonly noCache?: boolean;
  /** Forbids every cache to keep the response. */
  readonly noStore?: boolean;
}

/** The directives that `expiresIn` takes beside its duration. */
export type ExpiresInOptions = Omit<CacheControl, "maxAge" | "noCache" | "noStore">;

/** Lets a browser keep a page, provided that it asks again each time. */
export const REVALIDATE = "max-age=0, private, must-revalidate";

const DIRECTIVES: Record<keyof CacheControl, string> = {
  maxAge: "max-age",
  public: "public",
  mustRevalidate: "must-revalidate",
  staleWhileRevalidate: "stale-while-revalidate",
  staleIfError: "stale-if-error",
  immutable: "immutable",
  sMaxage: "s-maxage",
  noTransform: "no-transform",
  noCache: "no-cache",
  noStore: "no-store",
};
const OPTIONS = new Set(Object.keys(DIRECTIVES) as (keyof CacheControl)[]);
const DURATIONS = new Set(["maxAge", "staleWhileRevalidate", "staleIfError", "sMaxage"]);

function directiveFor(option: keyof CacheControl, value: Duration | boolean | undefined): string {
  if (option === "public") return value ? "public" : "private";
  if (!DURATIONS.has(option)) return value ? DIRECTIVES[option] : "";
  if (value === undefined) return "";
  return `${DIRECTIVES[option]}=${Math.floor(toMilliseconds(value as Duration, option) / 1000)}`;
}

export function formatCacheControl(control: CacheControl): string {
  assertKnownOptions(control, OPTIONS, "Cache-Control");
  const transform = control.noTransform ? ", no-transform" : "";
  if (control.noStore) return `no-store${transform}`;
  if (control.noCache) return `${control.public ? "public, " : ""}no-cache${transform}`;
  return [...OPTIONS]
    .map((option) => directiveFor(option, control[option]))
    .filter(Boolean)
    .join(", ");
}

/** Whether a shared cache may give the response to another visitor. */
export function allowsSharedCaching(header: string | undefined): boolean {
  if (header === undefined || /private|no-store/i.test(header)) return false;
  return /public|s-maxage|max-age=0*[1-9]/i.test(header);
}
