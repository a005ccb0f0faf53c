import type { CacheControl } from "@millrace/http";
import { cacheKeyOf, isRecord } from "@millrace/model";
import type { ControllerClass } from "@millrace/router";
import { ArgumentError, describeValue, isPlainObject, isThenable, type MaybePromise } from "@millrace/support";
import { findLayout } from "@millrace/view";
import { head } from "../answers/head.js";
import { defaultLayout } from "../answers/layouts.js";
import { lookupFor } from "../answers/pages.js";
import { assertOptions } from "../definition/filters.js";
import { Macro } from "../definition/macro.js";
import type { ActionContext } from "../request/action-context.js";

/** The options of `freshWhen` and `isStale`. */
export interface FreshnessOptions {
  /** What the response is made from: text, numbers, dates, records, or lists of them. */
  etag?: unknown;
  /** The same, for a response that is identical byte for byte. */
  strongEtag?: unknown;
  /** When the content last changed. Default: the records' latest `updatedAt`. */
  lastModified?: Date | null | undefined;
  /** Lets shared caches keep the response. */
  public?: boolean | undefined;
  /** More directives for Cache-Control. */
  cacheControl?: CacheControl | undefined;
  /** The template whose digest joins the ETag; by default the action's. */
  template?: string | false | undefined;
}

/** Options, or a record or list of records that gives both validators. */
export type FreshnessArguments = [options: FreshnessOptions] | [records: object, options?: FreshnessOptions];

const OPTIONS: ReadonlySet<string> = new Set([
  "etag",
  "strongEtag",
  "lastModified",
  "public",
  "cacheControl",
  "template",
]);
const FOREVER_SINCE = new Date("2011-01-01T00:00:00Z");

const etaggers = new Macro<(controller: never) => unknown, ((controller: never) => unknown)[]>((given) => given);

export function declareEtag(owner: ControllerClass, etagger: (controller: never) => unknown): void {
  if (typeof etagger !== "function") throw new ArgumentError(`etag takes a function, not ${describeValue(etagger)}.`);
  etaggers.declare(owner, etagger);
}

function validatorText(value: unknown): string {
  if (isThenable(value)) throw new ArgumentError("An ETag cannot be made from a promise. Await it first.");
  if (Array.isArray(value)) return value.map(validatorText).join("/");
  if (value instanceof Date) return value.toISOString();
  if (isRecord(value)) return cacheKeyOf(value);
  if (isPlainObject(value))
    return JSON.stringify(Object.entries(value).map(([key, item]) => [key, validatorText(item)]));
  // Escaped, so that ["a/b", "c"] and ["a", "b/c"] differ.
  return String(value ?? "").replace(/[\\/]/g, "\\$&");
}

function templateDigest(context: ActionContext, name: string | false): string | undefined {
  if (name === false) return undefined;
  const lookup = lookupFor(context);
  const template = lookup.find(name, false);
  if (template === undefined) return undefined;
  const format = template.format ?? lookup.formats[0]!;
  const layoutName = defaultLayout(context, format, lookup);
  const layout = findLayout(lookup, layoutName, format);
  return lookup.reachOf(template).digest + (layout ? lookup.reachOf(layout).digest : "");
}

/** The same records give another page under another template, locale or flash. */
function combined(
  context: ActionContext,
  value: unknown,
  { template = context.action }: FreshnessOptions,
): string | undefined {
  if (value === undefined || value === null) return undefined;
  const { actionDefinition, controller, environment, locale, sessionState } = context;
  const flash = sessionState.flash.toObject();
  const others = [
    templateDigest(context, template),
    locale === environment.engine.settings.defaultLocale ? undefined : locale,
    Object.keys(flash).length > 0 ? flash : undefined,
    ...etaggers.for(actionDefinition).map((etagger) => etagger(controller as never)),
  ];
  return validatorText([value, ...others.filter((each) => each !== undefined && each !== null)]);
}

function latestUpdate(records: unknown): Date | undefined {
  let latest: Date | undefined;
  for (const record of [records].flat()) {
    const updatedAt = (record as { updatedAt?: unknown } | null | undefined)?.updatedAt;
    if (updatedAt instanceof Date && (latest === undefined || updatedAt > latest)) latest = updatedAt;
  }
  return latest;
}

/** Sets the validators, answers 304 if the client's copy is current, and tells whether it was. */
export function freshWhen(context: ActionContext, ...args: FreshnessArguments): boolean {
  const hasRecords = args.length > 1 || !isPlainObject(args[0]);
  const records = hasRecords ? args[0] : undefined;
  const options: FreshnessOptions = (hasRecords ? args[1] : args[0]) ?? {};
  assertOptions(options, OPTIONS, "freshWhen");
  const { request, response } = context;
  response.setValidators({
    etag: combined(context, options.etag ?? records ?? (options.template ? "" : undefined), options),
    strongEtag: combined(context, options.strongEtag, options),
    lastModified: options.lastModified ?? latestUpdate(records),
    public: options.public,
    cacheControl: options.cacheControl,
  });
  if (!response.isFresh) return false;
  // A 304 stands for the 200 that was not rendered, and caches take its Vary in place of that one's.
  if (request.variesByAccept) response.vary("Accept");
  head(context, 304);
  return true;
}

export function httpCacheForever(
  context: ActionContext,
  options: { public?: boolean } = {},
  answer?: () => unknown,
): MaybePromise<void> {
  assertOptions(options, new Set(["public"]), "httpCacheForever");
  context.response.expiresIn("100y", { ...options, immutable: true });
  if (freshWhen(context, { ...options, etag: context.request.fullPath, lastModified: FOREVER_SINCE })) return;
  const result = answer?.();
  if (isThenable(result)) return context.waitFor(result) as Promise<void>;
}
