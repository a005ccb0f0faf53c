import type { ActionPlace, CachedAction, CacheKey, CacheTag, LayoutChoices, Lead, Turn } from "@millrace/caching";
import * as caching from "@millrace/caching";
import type { ControllerClass, UrlTarget } from "@millrace/router";
import { ArgumentError, andThen, type Duration, isThenable, type MaybePromise } from "@millrace/support";
import type { Page } from "@millrace/view";
import type { ActionNames } from "../../definition/filters.js";
import type { ActionContext } from "../../request/action-context.js";
import { answerWithEntry, entryFor, isEntryCurrent, type RecordedPage, watchHeaders } from "./action-entries.js";
import { type CacheConditions, type CacheWrapper, declareCache, watchMembers } from "./declare.js";
import { locationsOf } from "./locations.js";
import { Renewal, renewInBackground } from "./renewal.js";

type Tags = CacheTag | readonly CacheTag[];

export interface CachesActionOptions<C = object> extends CacheConditions<C> {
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
  readonly lifetime: caching.Lifetime;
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

function resolved<T>(option: T | ((controller: object) => T), name: string, controller: object): T {
  const value = typeof option === "function" ? (option as (controller: object) => T)(controller) : option;
  if (isThenable(value))
    throw new ArgumentError(`cachesAction's ${name} must not be async. Load its data in a before action.`);
  return value;
}

function slotFor(context: ActionContext, rule: Rule): Slot {
  const { controller, environment, locale, request, timeZone } = context;
  const target = resolved(rule.cachePath, "cachePath", controller);
  const place = target ? caching.placeOf(locationsOf(context, target)[0]!, request) : caching.placeOfRequest(request);
  const hasLayout = Boolean(resolved(rule.layout ?? true, "layout", controller));
  const key = caching.actionKey(request, place, {
    release: environment.caching.release,
    owner: target ? "" : `${context.definition.path}#${context.action}`,
    locale,
    timeZone,
    query: rule.query ?? true,
    hasLayout,
    varyBy: resolved(rule.varyBy, "varyBy", controller),
  });
  return { key, place, hasLayout };
}

function refusePrivate({ environment, logger, definition, action }: ActionContext, read: string): void {
  const message =
    `${definition.path}#${action} is cached, but read ${read}, so one visitor could be shown another's page. ` +
    "Give cachesAction varyBy, to keep an entry for each, or shared: true, if the answer is the same for all.";
  if (environment.env !== "production") throw new caching.PrivateCacheError(message);
  logger.warn(`${message} Nothing was stored.`);
}

async function makeEntry(
  context: ActionContext,
  rule: Rule,
  slot: Slot,
  lead: Lead<CachedAction>,
  next: () => MaybePromise<void>,
): Promise<void> {
  const { controller, environment, request, response } = context;
  let isPrivate = false;
  let page: RecordedPage | null | undefined;
  let isWatching = !rule.mayReadVisitor;
  /** The page whose layout is not stored, and so may read what it likes. */
  let viewOnly: Page | undefined;
  context.sessionState.onRead = (read) => {
    if (!isWatching || isPrivate || viewOnly?.isLayoutRunning) return;
    isPrivate = true;
    lead.decline();
    refusePrivate(context, read);
  };
  const pageFound = (found: Page, choices: LayoutChoices): void => {
    page = null;
    viewOnly = slot.hasLayout ? undefined : found;
    if (viewOnly && isWatching && context.answer?.isStreamed) watchMembers(context);
    found.record(slot.hasLayout ? "page" : "view", (recording) => {
      isWatching = false;
      const layout = slot.hasLayout ? false : choices.layout;
      page = recording && { recording, format: found.format, layout, stream: choices.stream };
    });
  };
  context.join({ pageFound });
  const keptHeaders = watchHeaders(context);
  response.onEnd(({ outcome }) => outcome === "aborted" && lead.abandon());
  try {
    await next();
    isWatching = false;
    const answer = page === undefined && !context.answer?.isStreamed ? response.body : page;
    if (answer === null || response.error !== undefined) return lead.fail();
    if (isPrivate || answer === undefined || response.status !== 200 || context.secrets.exposed.length > 0) {
      caching.announce("action", "skip", slot.key, "it is not a 200 that every visitor may be given");
      return lead.decline();
    }
    const tags = [
      ...caching.actionTags(slot.place, request.format),
      ...caching.tagTexts(resolved(rule.tags, "tags", controller)),
    ];
    const value = entryFor(keptHeaders(), answer);
    environment.caching.store.entries.fulfil("action", lead, { key: slot.key, value, tags, lifetime: rule.lifetime });
  } catch (thrown) {
    isWatching = false;
    lead.fail();
    throw thrown;
  }
}

function cacheAction(rule: Rule): CacheWrapper {
  return (context, next, earlierRead) => {
    if (earlierRead !== undefined && !rule.mayReadVisitor) {
      refusePrivate(context, earlierRead);
      return next();
    }
    const { environment, request, response } = context;
    const renewal = context.joined(Renewal);
    if (typeof rule.layout === "function" && !rule.mayReadVisitor) watchMembers(context);
    const slot = slotFor(context, rule);
    if (request.variesByAccept) response.vary("Accept");
    if (renewal) return renewal.key === slot.key ? makeEntry(context, rule, slot, renewal.lead, next) : next();
    const accepts = (entry: CachedAction): boolean => isEntryCurrent(context, entry);
    const turn = environment.caching.store.entries.lookup({
      kind: "action",
      key: slot.key,
      startedAt: response.startedAt,
      accepts,
    });
    return andThen(turn, ({ value, lead }: Turn<CachedAction>) => {
      if (value === undefined) return makeEntry(context, rule, slot, lead!, next);
      if (lead) renewInBackground(context, new Renewal(slot.key, lead));
      return answerWithEntry(context, value);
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
  const mayReadVisitor = shared === true || varyBy !== undefined;
  const cache = cacheAction({ ...options, lifetime: caching.lifetimeOf(options, "cachesAction"), mayReadVisitor });
  declareCache(owner, "cachesAction", actions, [given, OPTIONS], cache);
}

export async function expireAction(context: ActionContext, target: UrlTarget): Promise<void> {
  const { environment, request } = context;
  const tags = locationsOf(context, target).flatMap((location) =>
    caching.tagsToExpire(caching.placeOf(location, request), request),
  );
  await environment.caching.store.entries.expire("action", { keys: [], tags, isTotal: false });
}
