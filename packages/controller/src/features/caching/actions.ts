import type { ActionPlace, CachedAction, LayoutChoices, Lead, Turn } from "@millrace/caching";
import * as caching from "@millrace/caching";
import type { ControllerClass, UrlTarget } from "@millrace/router";
import { andThen, type MaybePromise } from "@millrace/support";
import type { Page } from "@millrace/view";
import type { ActionNames } from "../../definition/filters.js";
import type { ActionContext } from "../../request/action-context.js";
import { answerWithEntry, entryFor, isEntryCurrent, type RecordedPage, watchHeaders } from "./action-entries.js";
import {
  type ActionCacheRule,
  CACHES_ACTION_OPTIONS,
  type CachesActionOptions,
  checkActionOptions,
  ruleFor,
} from "./action-options.js";
import { type CacheWrapper, declareCache, watchMembers } from "./declare.js";
import { locationsOf } from "./locations.js";
import { Renewal, renewInBackground } from "./renewal.js";

interface Slot {
  readonly key: string;
  readonly place: ActionPlace;
  readonly hasLayout: boolean;
}

function slotFor(context: ActionContext, rule: ActionCacheRule): Slot {
  const { controller, environment, locale, request, timeZone } = context;
  const target = rule.cachePath(controller);
  const place = target ? caching.placeOf(locationsOf(context, target)[0]!, request) : caching.placeOfRequest(request);
  const hasLayout = Boolean(rule.layout(controller));
  const key = caching.actionKey(request, place, {
    release: environment.caching.release,
    owner: target ? "" : `${context.definition.path}#${context.action}`,
    locale,
    timeZone,
    query: rule.query,
    hasLayout,
    varyBy: rule.varyBy(controller),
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
  rule: ActionCacheRule,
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
    const tags = [...caching.actionTags(slot.place, request.format), ...caching.tagTexts(rule.tags(controller))];
    const value = entryFor(keptHeaders(), answer);
    environment.caching.store.entries.fulfil("action", lead, { key: slot.key, value, tags, lifetime: rule.lifetime });
  } catch (thrown) {
    isWatching = false;
    lead.fail();
    throw thrown;
  }
}

function cacheAction(rule: ActionCacheRule): CacheWrapper {
  return (context, next, earlierRead) => {
    if (earlierRead !== undefined && !rule.mayReadVisitor) {
      refusePrivate(context, earlierRead);
      return next();
    }
    const { environment, request, response } = context;
    const renewal = context.joined(Renewal);
    if (rule.isLayoutConditional && !rule.mayReadVisitor) watchMembers(context);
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
  declareCache(owner, "cachesAction", actions, [given, CACHES_ACTION_OPTIONS], (action) =>
    cacheAction(ruleFor(given, action)),
  );
  checkActionOptions(given);
}

export async function expireAction(context: ActionContext, target: UrlTarget): Promise<void> {
  const { environment, request } = context;
  const tags = locationsOf(context, target).flatMap((location) =>
    caching.tagsToExpire(caching.placeOf(location, request), request),
  );
  await environment.caching.store.entries.expire("action", { keys: [], tags, isTotal: false });
}
