import { appAddressOf, type ServiceHost } from "@millrace/app";
import { Controller, type ControllerClass, renderDetached } from "@millrace/controller";
import { isRecord, modelNameOf } from "@millrace/model";
import { ArgumentError, assertKnownOptions, assertNotFromRequest } from "@millrace/support";
import { type Locals, type Markup, TemplateError } from "@millrace/view";

/** What a broadcast changes on the page, and to what. */
export interface BroadcastOptions {
  /** An element's id, or a record for its `domId`. For a record's partial: its plural, such as `comments`, when adding, and else its `domId`. */
  target?: string | object | undefined;
  /** A CSS selector, in place of `target`. */
  targets?: string | undefined;
  /** A partial's name, such as `"comments/comment"`, or a record for its own partial. */
  partial?: string | object | undefined;
  /** The partial's locals. */
  locals?: Locals | undefined;
  /** Markup, or text to be escaped, in place of a partial. */
  html?: string | Markup | undefined;
  /** Has Turbo change the element in place. */
  method?: "morph" | undefined;
  /** The language to render in. By default the app's, and never the visitor's. */
  locale?: string | undefined;
}

/** How pages refresh. */
export interface RefreshOptions {
  /** The Turbo request whose page must not refresh. By default the one that is running; `null` for none. */
  requestId?: string | null | undefined;
  /** Overrides the page's `turboRefreshesWith`. */
  method?: "morph" | "replace" | undefined;
  /** Overrides the page's `turboRefreshesWith`. */
  scroll?: "preserve" | "reset" | undefined;
}

type Update = NonNullable<Exclude<Parameters<typeof renderDetached>[1], string>["update"]>;

type StreamContent =
  Parameters<Parameters<Update>[0]["action"]> extends [unknown, unknown, ...infer Content] ? Content : never;

const REMOVE_OPTIONS: ReadonlySet<string> = new Set(["target", "targets"]);
const OPTIONS: ReadonlySet<string> = new Set([...REMOVE_OPTIONS, "partial", "locals", "html", "method", "locale"]);
const REFRESH_OPTIONS: ReadonlySet<string> = new Set(["requestId", "method", "scroll"]);
const REQUEST_ID = /^[\w-]{1,100}$/;

function targetOf(action: string, { target, targets, partial }: BroadcastOptions, owner: string): string | object {
  if (target !== undefined && targets !== undefined)
    throw new ArgumentError(`${owner} takes target or targets, not both.`);
  const given = target ?? targets;
  if (given !== undefined) return given;
  if (isRecord(partial)) return action === "append" || action === "prepend" ? modelNameOf(partial).plural : partial;
  throw new ArgumentError(`${owner} needs a target: an element's id, or a record.`);
}

export function actionUpdate(action: string, options: BroadcastOptions, owner: string): Update {
  assertNotFromRequest(options, owner);
  assertKnownOptions(options, action === "remove" ? REMOVE_OPTIONS : OPTIONS, owner);
  const { targets, partial, locals, html, method } = options;
  const target = targetOf(action, options, owner);
  if (html !== undefined && partial !== undefined) throw new ArgumentError(`${owner} takes partial or html, not both.`);
  return (page) => {
    if (action === "remove") return targets === undefined ? page.remove(target) : page.removeAll(target);
    const write = (...content: StreamContent): Markup =>
      page[targets === undefined ? "action" : "actionAll"](action, target, ...content);
    const morph = method === undefined ? {} : { method };
    if (html !== undefined) return write(html, morph);
    const shown = partial ?? (isRecord(target) ? target : undefined);
    return shown === undefined ? write(morph) : write({ partial: shown, ...(locals && { locals }), ...morph });
  };
}

export function refreshUpdate(options: RefreshOptions, host: ServiceHost): Update {
  assertKnownOptions(options, REFRESH_OPTIONS, "broadcastRefreshTo");
  const sent = host.currentRequest()?.request.header("x-turbo-request-id");
  const { requestId = sent && REQUEST_ID.test(sent) ? sent : null, method, scroll } = options;
  return (page) => page.refresh({ requestId, method, scroll });
}

/** The class that the routed controllers extend, whose helpers their partials expect. */
export function applicationControllerOf({ environment }: ServiceHost): ControllerClass | undefined {
  for (const { endpoint } of environment.routes.table) {
    let each = endpoint.kind === "action" ? (endpoint.controller as ControllerClass) : undefined;
    for (; each?.prototype instanceof Controller; each = Object.getPrototypeOf(each)) {
      if (each!.name === "ApplicationController") return each;
    }
  }
  return undefined;
}

/** A partial that works on its page can fail here, where it reads a field that nothing has set. */
function explain(error: unknown): never {
  if (!(error instanceof TemplateError && error.cause instanceof TypeError)) throw error;
  const hint = "This is a broadcast: it has no visitor, and no action or callback has set the controller's fields.";
  throw new TemplateError(`${error.reason}\n${hint}`, error, error.chain, error.cause);
}

/** Renders with no visitor: no session, cookies, flash, token or nonce. */
export function renderUpdate(
  host: ServiceHost,
  controller: ControllerClass | undefined,
  update: Update,
  locale?: string,
): Promise<string> {
  const address = appAddressOf(host);
  const basePath = host.currentRequest()?.request.basePath || address?.basePath;
  return renderDetached(host.environment, { update }, { controller, locale, ...address, basePath }).catch(explain);
}
