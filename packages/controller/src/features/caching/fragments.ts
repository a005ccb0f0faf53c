import type { CacheKey, FragmentScope, FragmentWriteOptions } from "@millrace/caching";
import { h, type Markup, type Printable, type Recording, raw } from "@millrace/view";
import { lookupFor, pageContext } from "../../answers/pages.js";
import type { ActionContext } from "../../request/action-context.js";

function scopeOf(context: ActionContext): FragmentScope {
  const { locale, formats, variants } = lookupFor(context);
  const { protocol, hostWithPort: host } = context.request;
  return { protocol, host, locale, timeZone: context.timeZone, format: formats[0], variants };
}

async function findFragment(context: ActionContext, key: CacheKey): Promise<Recording | undefined> {
  const { caching, engine } = context.environment;
  const recording = caching.isOn ? await caching.fragments.read(scopeOf(context), key) : undefined;
  return recording && engine.isCurrent(recording) ? recording : undefined;
}

export async function readFragment(context: ActionContext, key: CacheKey): Promise<Markup | undefined> {
  const recording = await findFragment(context, key);
  if (recording === undefined) return undefined;
  const page = context.environment.engine.replayedPage(
    recording,
    scopeOf(context).format ?? "html",
    {},
    pageContext(context, false),
  );
  return raw(await context.secrets.exposing(() => page.buffer()));
}

export async function hasFragment(context: ActionContext, key: CacheKey): Promise<boolean> {
  return (await findFragment(context, key)) !== undefined;
}

export async function writeFragment(
  context: ActionContext,
  key: CacheKey,
  content: Printable,
  options: FragmentWriteOptions = {},
): Promise<boolean> {
  const { caching } = context.environment;
  const html = String(await h(content).finished());
  if (!caching.isOn) return false;
  if (context.secrets.exposed.length === 0) return caching.fragments.write(scopeOf(context), key, html, options);
  context.logger.warn("The fragment was not stored: it may hold this visitor's forgery token or nonce as plain text.");
  return false;
}

export async function expireFragment({ environment }: ActionContext, key: CacheKey): Promise<void> {
  await environment.caching.fragments.expire(key);
}
