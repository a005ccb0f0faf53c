import { isIP } from "node:net";
import { extname } from "node:path";
import { announce, DEFAULT_PATIENCE, type Lead, type PageFile, placeOf } from "@millrace/caching";
import { type Chunk, type ResponseEnd, sendFile } from "@millrace/http";
import type { ControllerClass, UrlTarget } from "@millrace/router";
import { ArgumentError } from "@millrace/support";
import type { Recording } from "@millrace/view";
import { produceEarly } from "../../answers/answers.js";
import type { ActionNames } from "../../definition/filters.js";
import type { ActionContext } from "../../request/action-context.js";
import { type CacheConditions, type CacheWrapper, declareCache, mayBeCached } from "./declare.js";
import { locationsOf } from "./locations.js";
import { Renewal } from "./renewal.js";

/** The options of `cachesPage`. */
export interface CachesPageOptions<C = object> extends CacheConditions<C> {
  /** `false` writes no compressed twins. */
  gzip?: boolean;
}

const OPTIONS = new Set(["if", "unless", "gzip"]);
const UNUSABLE_PATH = "its path is too long for a file's name, cannot be one, or could be another page's";

/** `hosts` allows any port, so a visitor could otherwise put one of their own in everyone's links. */
function namesForeignPort({ request }: ActionContext, body: Buffer): boolean {
  const { host, hostWithPort, port, raw } = request;
  const isLocal = isIP(host) !== 0 || /(?:^|\.)localhost$/.test(host) || port === raw.socket.localPort;
  return !isLocal && hostWithPort !== host && body.includes(hostWithPort);
}

const HOLDS_SECRET = "it holds a forgery token or a nonce as plain text";

function objectionTo(
  context: ActionContext,
  body: Buffer,
  format: string,
  read: string | undefined,
): string | undefined {
  const { request, response, secrets } = context;
  if (read !== undefined) return `it read ${read}`;
  if (secrets.exposed.length > 0 || secrets.areIn(body)) return HOLDS_SECRET;
  if (request.headers.authorization !== undefined) return "its request had an Authorization header";
  if (response.getHeader("cache-control")?.includes("no-store")) return "it is marked no-store";
  if (namesForeignPort(context, body)) return "its URLs hold a port that the visitor chose";
  if (request.variant.length > 0) return "it is a variant, and its file would be sent to everyone";
  const isServedAlike = request.settings.formats.nameOf(response.mediaType ?? "") === format;
  return isServedAlike ? undefined : `its type is ${response.mediaType}, but its file would be served as ${format}`;
}

function storeAtEnd(
  context: ActionContext,
  file: PageFile,
  format: string,
  lead: Lead<true>,
  hasTwins: boolean,
  earlierRead: string | undefined,
): void {
  const { environment, response, sessionState } = context;
  const { pages } = environment.caching;
  const readCount = sessionState.readCount;
  let recording: Recording | null | undefined;
  let hasFailed = false;
  context.join({
    pageFound(page) {
      recording = null;
      page.record("page", (recorded) => {
        recording = recorded;
      });
    },
    failed() {
      hasFailed = true;
    },
  });
  response.onEnd(async ({ outcome, status }: ResponseEnd) => {
    if (outcome === "aborted") return lead.abandon();
    if (outcome !== "complete" || hasFailed || recording === null) return lead.fail();
    const hasPlaceholders = recording?.parts.some((part) => typeof part !== "string");
    const text = recording?.parts.filter((part) => typeof part === "string").join("");
    const body = hasPlaceholders ? text : (response.body ?? text);
    if (status !== 200 || body === undefined) return lead.decline();
    const bytes = Buffer.from(body);
    const objection = objectionTo(context, bytes, format, earlierRead ?? sessionState.readSince(readCount));
    if (objection) pages.skip(context.request.path, objection);
    if (!objection && (await pages.write(file, bytes, hasTwins, response.startedAt))) lead.share(true, true);
    else lead.decline();
  });
}

async function sendStored(context: ActionContext, path: string | undefined): Promise<boolean> {
  if (path === undefined || !(await sendFile(context.response, path, { precompressed: true }))) return false;
  context.answer = { isStreamed: true };
  return true;
}

function cachePages({ gzip = true }: CachesPageOptions<never>): CacheWrapper {
  return async (context, next, earlierRead) => {
    const { environment, request, response } = context;
    const { pages } = environment.caching;
    const format = pages.formatFor(request);
    if (format === undefined || context.joined(Renewal)) return next();
    const file = pages.ownFile(request);
    if (file === undefined) {
      pages.skip(request.path, UNUSABLE_PATH);
      return next();
    }
    // The app looks before routing, but only a route knows its default format, and a page may have come since.
    pages.isInUse = true;
    if (await sendStored(context, await pages.find(request))) return;
    const flight = pages.flights.find(file.path);
    const turn = flight && (await flight.wait(response.startedAt));
    if (turn?.value && (await sendStored(context, file.path))) return;
    const lead = turn ? turn.lead : pages.flights.lead(file.path, response.startedAt, DEFAULT_PATIENCE);
    announce("page", "miss", file.path);
    if (lead) storeAtEnd(context, file, format, lead, gzip, earlierRead);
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

function filesOf(context: ActionContext, target: UrlTarget | undefined): PageFile[] {
  const { environment, request } = context;
  const { pages } = environment.caching;
  const paths =
    target === undefined ? [request.path] : locationsOf(context, target).map((url) => placeOf(url, request).path);
  return paths.flatMap((path) => {
    const file = target === undefined ? pages.ownFile(request) : pages.fileFor(request, path, "html");
    if (file === undefined) pages.skip(path, UNUSABLE_PATH);
    return file ?? [];
  });
}

/** The response's own body is held to the rules of `cachesPage`. Other content is the app's to answer for. */
function objectionToWriting(
  context: ActionContext,
  file: PageFile,
  bytes: Buffer,
  isOwnBody: boolean,
): string | undefined {
  const { request, response, secrets, sessionState } = context;
  if (!isOwnBody) return secrets.areIn(bytes) ? HOLDS_SECRET : undefined;
  if (response.status !== 200) return "it is not a 200";
  const format = request.settings.formats.forExtension(extname(file.path).slice(1)) ?? "html";
  return objectionTo(context, bytes, format, sessionState.readSince(0));
}

export async function cachePage(
  context: ActionContext,
  content: Chunk | undefined,
  target: UrlTarget | undefined,
): Promise<void> {
  const { environment, request, response } = context;
  const { isOn, pages } = environment.caching;
  if (!isOn || (target === undefined && (request.queryString !== "" || !mayBeCached(context)))) return;
  if (content === undefined && response.body === undefined) await produceEarly(context);
  const body = content ?? response.body;
  if (body === undefined)
    throw new ArgumentError("cachePage needs content, or a render before it that does not stream.");
  const bytes = Buffer.from(body);
  for (const file of filesOf(context, target)) {
    const objection = objectionToWriting(context, file, bytes, content === undefined);
    if (objection) pages.skip(request.path, objection);
    // What the app hands over is as new as this call, even if this request has just expired the page.
    else await pages.write(file, bytes, true, performance.now());
  }
}

export async function expirePage(context: ActionContext, target: UrlTarget): Promise<void> {
  const { caching } = context.environment;
  if (caching.isOn) await Promise.all(filesOf(context, target).map((file) => caching.pages.expire(file)));
}
