import {
  type ActionPlace,
  actionKey,
  actionTags,
  announce,
  type CachedAction,
  type CacheKey,
  type CacheTag,
  type Lead,
  type Lifetime,
  lifetimeOf,
  PrivateCacheError,
  placeOf,
  placeOfRequest,
  type Turn,
  tagsToExpire,
  tagTexts,
} from "@millrace/caching";
import type { UrlTarget } from "@millrace/router";
import { ArgumentError, andThen, type Duration, isThenable, type MaybePromise } from "@millrace/support";
import type { ActionNames } from "../chain/filters.js";
import type { Controller, ControllerClass } from "../controller.js";
import type { Exchange } from "../exchange.js";
import { answerWithEntry, entryFor, isEntryCurrent, type RecordedPage, watchHeaders } from "./action-entries.js";
import { type CacheConditions, type CacheWrapper, declareCache } from "./declare.js";
import { locationsOf } from "./locations.js";
import { ReadWatcher, watchMembers } from "./reads.js";
import { renewInBackground } from "./renewal.js";

type Tags = CacheTag | readonly CacheTag[];

export interface CachesActionOptions<C = Controller> extends CacheConditions<C> {
  expiresIn?: Duration;
  /** For this long after `expiresIn`, visitors get the old answer while a new one is made. */
  staleWhileRevalidate?: Duration;
  /** Stands in for the request's own URL in the key. */
  cachePath?: string | Readonly<Record<string, unknown>> | ((controller: C) => UrlTarget);
  /** `false` stores the view alone, and renders the layout for each visitor. */
  layout?: boolean | ((controller: C) => unknown);
  /** The query's keys that change the answer. Default: the whole query. */
  query?: boolean | readonly string[];
  /** Gives what the answer depends on in the visitor, which joins the key. */
  varyBy?: (controller: C) => CacheKey;
  /** Says that every visitor may get the same answer, although the session, flash or cookies are read. */
  shared?: boolean;
  tags?: string | readonly CacheTag[] | ((controller: C) => Tags);
}

interface Rule extends CachesActionOptions {
  readonly lifetime: Lifetime;
  readonly mayReadVisitor: boolean;
}

interface Slot {
  readonly key: string;
  readonly place: ActionPlace;
  readonly hasLayout: boolean;
}

const OPTIONS = new Set(
  "if unless expiresIn staleWhileRevalidate cachePath layout query varyBy shared tags".split(" "),
);

function resolved<T>(option: T | ((controller: Controller) => T), name: string, controller: Controller): T {
  const value = typeof option === "function" ? (option as (controller: Controller) => T)(controller) : option;
  if (isThenable(value))
    throw new ArgumentError(`cachesAction's ${name} must not be async. Load its data in a before action.`);
  return value;
}

function slotFor(exchange: Exchange, rule: Rule): Slot {
  const { controller, environment, locale, request, timeZone } = exchange;
  const target = resolved(rule.cachePath, "cachePath", controller);
  const place = target ? placeOf(locationsOf(exchange, target)[0]!, request) : placeOfRequest(request);
  const hasLayout = Boolean(resolved(rule.layout ?? true, "layout", controller));
  const key = actionKey(request, place, {
    release: environment.caching.release,
    owner: target ? "" : `${exchange.plan.path}#${exchange.action}`,
    locale,
    timeZone,
    query: rule.query ?? true,
    hasLayout,
    varyBy: resolved(rule.varyBy, "varyBy", controller),
  });
  return { key, place, hasLayout };
}

function refusePrivate({ environment, logger, plan, action }: Exchange, read: string): void {
  const message =
    `${plan.path}#${action} is cached, but read ${read}, so one visitor could be shown another's page. ` +
    "Give cachesAction varyBy, to keep an entry for each, or shared: true, if the answer is the same for all.";
  if (environment.env !== "production") throw new PrivateCacheError(message);
  logger.warn(`${message} Nothing was stored.`);
}

async function makeEntry(
  exchange: Exchange,
  rule: Rule,
  slot: Slot,
  lead: Lead<CachedAction>,
  next: () => MaybePromise<void>,
): Promise<void> {
  const { controller, environment, request, response } = exchange;
  let isPrivate = false;
  let page: RecordedPage | null | undefined;
  const onRead = (read: string): void => {
    if (isPrivate) return;
    isPrivate = true;
    lead.decline();
    refusePrivate(exchange, read);
  };
  const watcher = rule.mayReadVisitor ? undefined : new ReadWatcher(exchange, onRead);
  exchange.onPage = (found, choices) => {
    page = null;
    if (!slot.hasLayout) watcher?.ignoreLayout(found);
    found.record(slot.hasLayout ? "page" : "view", (recording) => {
      watcher?.stop();
      const layout = slot.hasLayout ? false : choices.layout;
      page = recording && { recording, format: found.format, layout, stream: choices.stream };
    });
  };
  const keptHeaders = watchHeaders(exchange);
  response.onEnd(({ outcome }) => outcome === "aborted" && lead.abandon());
  try {
    await next();
    watcher?.stop();
    const answer = page === undefined && !exchange.isSent ? response.body : page;
    if (answer === null || exchange.hasStreamingError) return lead.fail();
    if (isPrivate || answer === undefined || response.status !== 200 || exchange.hasExposedSecret) {
      announce("action", "skip", slot.key, "it is not a 200 that every visitor may be given");
      return lead.decline();
    }
    const tags = [...actionTags(slot.place, request.format), ...tagTexts(resolved(rule.tags, "tags", controller))];
    const value = entryFor(keptHeaders(), answer);
    environment.caching.store.entries.fulfil("action", lead, { key: slot.key, value, tags, lifetime: rule.lifetime });
  } catch (thrown) {
    watcher?.stop();
    lead.fail();
    throw thrown;
  }
}

function cacheAction(rule: Rule): CacheWrapper {
  return (exchange, next, earlierRead) => {
    if (earlierRead !== undefined && !rule.mayReadVisitor) {
      refusePrivate(exchange, earlierRead);
      return next();
    }
    const { environment, request, response, renewal } = exchange;
    if (typeof rule.layout === "function" && !rule.mayReadVisitor) watchMembers(exchange);
    const slot = slotFor(exchange, rule);
    if (request.variesByAccept) response.vary("Accept");
    if (renewal) return renewal.key === slot.key ? makeEntry(exchange, rule, slot, renewal.lead, next) : next();
    const accepts = (entry: CachedAction): boolean => isEntryCurrent(exchange, entry);
    const turn = environment.caching.store.entries.lookup({
      kind: "action",
      key: slot.key,
      startedAt: response.startedAt,
      accepts,
    });
    return andThen(turn, ({ value, lead }: Turn<CachedAction>) => {
      if (value === undefined) return makeEntry(exchange, rule, slot, lead!, next);
      if (lead) renewInBackground(exchange, { key: slot.key, lead });
      return answerWithEntry(exchange, value);
    });
  };
}

export function declareActionCache(
  owner: ControllerClass,
  actions: ActionNames,
  given: CachesActionOptions<never>,
): void {
  const options = given as CachesActionOptions;
  const { query, varyBy, shared } = options;
  if (varyBy !== undefined && typeof varyBy !== "function")
    throw new ArgumentError("cachesAction's varyBy must be a function.");
  if (query !== undefined && typeof query !== "boolean" && !Array.isArray(query)) {
    throw new ArgumentError("cachesAction's query must be a list of keys, or false.");
  }
  const rule = {
    ...options,
    lifetime: lifetimeOf(options, "cachesAction"),
    mayReadVisitor: shared === true || varyBy !== undefined,
  };
  declareCache(owner, "cachesAction", actions, [given, OPTIONS], () => cacheAction(rule));
}

export async function expireAction(exchange: Exchange, target: UrlTarget): Promise<void> {
  const { environment, request } = exchange;
  const tags = locationsOf(exchange, target).flatMap((location) => tagsToExpire(placeOf(location, request), request));
  await environment.caching.store.entries.expire("action", { keys: [], tags, isTotal: false });
}
