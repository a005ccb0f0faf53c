import { announce, DEFAULT_PATIENCE, type Lead, type PageFile, placeOf } from "@millrace/caching";
import { type Chunk, type ResponseEnd, sendFile } from "@millrace/http";
import type { UrlTarget } from "@millrace/router";
import { ArgumentError } from "@millrace/support";
import type { Recording } from "@millrace/view";
import type { ActionNames } from "../chain/filters.js";
import type { Controller, ControllerClass } from "../controller.js";
import type { Exchange } from "../exchange.js";
import { type CacheConditions, type CacheWrapper, declareCache } from "./declare.js";
import { locationsOf } from "./locations.js";

export interface CachesPageOptions<C = Controller> extends CacheConditions<C> {
  /** `false` writes no compressed twins. */
  gzip?: boolean;
}

const OPTIONS = new Set(["if", "unless", "gzip"]);
const UNUSABLE_PATH = "its path is too long for a file's name, or holds something that a name must not";

function objectionTo(exchange: Exchange, format: string, read: string | undefined): string | undefined {
  const { request, response } = exchange;
  if (read !== undefined) return `it read ${read}`;
  if (exchange.hasExposedSecret) return "it holds a forgery token or a nonce as plain text";
  if (request.variant.length > 0) return "it is a variant, and its file would be sent to everyone";
  const isServedAlike = request.settings.formats.nameOf(response.mediaType ?? "") === format;
  return isServedAlike ? undefined : `its type is ${response.mediaType}, but its file would be served as ${format}`;
}

function storeAtEnd(
  exchange: Exchange,
  file: PageFile,
  format: string,
  lead: Lead<true>,
  hasTwins: boolean,
  earlierRead: string | undefined,
): void {
  const { environment, response, visitor } = exchange;
  const { pages } = environment.caching;
  const { onPage } = exchange;
  const readCount = visitor.readCount;
  let recording: Recording | null | undefined;
  exchange.onPage = (page, choices) => {
    onPage?.(page, choices);
    recording = null;
    page.record("page", (recorded) => {
      recording = recorded;
    });
  };
  response.onEnd(async ({ outcome, status }: ResponseEnd) => {
    if (outcome === "aborted") return lead.abandon();
    if (outcome !== "complete" || recording === null) return lead.fail();
    const hasPlaceholders = recording?.parts.some((part) => typeof part !== "string");
    const text = recording?.parts.filter((part) => typeof part === "string").join("");
    const body = hasPlaceholders ? text : (response.body ?? text);
    if (status !== 200 || body === undefined) return lead.decline();
    const objection = objectionTo(exchange, format, earlierRead ?? visitor.readSince(readCount));
    if (objection) pages.skip(exchange.request.path, objection);
    if (!objection && (await pages.write(file, Buffer.from(body), hasTwins, response.startedAt)))
      lead.share(true, true);
    else lead.decline();
  });
}

async function sendStored(exchange: Exchange, path: string | undefined): Promise<boolean> {
  if (path === undefined || !(await sendFile(exchange.response, path, { precompressed: true }))) return false;
  exchange.isPerformed = exchange.isSent = exchange.skipsAfterActions = true;
  return true;
}

function cachePages({ gzip = true }: CachesPageOptions<never>): CacheWrapper {
  return async (exchange, next, earlierRead) => {
    const { environment, request, response } = exchange;
    const { pages } = environment.caching;
    const format = pages.formatFor(request);
    if (format === undefined || exchange.renewal) return next();
    const file = pages.fileFor(request, request.path, format);
    if (file === undefined) {
      pages.skip(request.path, UNUSABLE_PATH);
      return next();
    }
    // The app looks before routing, but only a route knows its default format, and a page may have come since.
    pages.isInUse = true;
    if (await sendStored(exchange, await pages.find(request))) return;
    const flight = pages.flights.find(file.path);
    const turn = flight && (await flight.wait(response.startedAt));
    if (turn?.value && (await sendStored(exchange, file.path))) return;
    const lead = turn ? turn.lead : pages.flights.lead(file.path, response.startedAt, DEFAULT_PATIENCE);
    announce("page", "miss", file.path);
    if (lead) storeAtEnd(exchange, file, format, lead, gzip, earlierRead);
    return next();
  };
}

export function declarePageCache(
  owner: ControllerClass,
  actions: ActionNames,
  options: CachesPageOptions<never>,
): void {
  declareCache(owner, "cachesPage", actions, [options, OPTIONS], () => cachePages(options));
}

function filesOf(exchange: Exchange, target: UrlTarget | undefined): PageFile[] {
  const { environment, request } = exchange;
  const { pages } = environment.caching;
  const paths =
    target === undefined ? [request.path] : locationsOf(exchange, target).map((url) => placeOf(url, request).path);
  const format = (target === undefined && request.format) || "html";
  return paths.flatMap((path) => {
    const file = pages.fileFor(request, path, format);
    if (file === undefined) pages.skip(path, UNUSABLE_PATH);
    return file ?? [];
  });
}

export async function cachePage(
  exchange: Exchange,
  content: Chunk | undefined,
  target: UrlTarget | undefined,
): Promise<void> {
  const { environment, request, response } = exchange;
  if (!environment.caching.isOn || (target === undefined && request.queryString !== "")) return;
  const { pages } = environment.caching;
  const body = content ?? response.body;
  if (body === undefined)
    throw new ArgumentError("cachePage needs content, except in an after action of a buffered response.");
  const isPrivate = exchange.hasExposedSecret || (content === undefined && exchange.filledSecrets > 0);
  for (const file of filesOf(exchange, target)) {
    if (isPrivate) pages.skip(file.path, "it may hold a forgery token or a nonce");
    // What the app hands over is as new as this call, even if this request has just expired the page.
    else await pages.write(file, Buffer.from(body), true, performance.now());
  }
}

export async function expirePage(exchange: Exchange, target: UrlTarget): Promise<void> {
  const { caching } = exchange.environment;
  if (caching.isOn) await Promise.all(filesOf(exchange, target).map((file) => caching.pages.expire(file)));
}
