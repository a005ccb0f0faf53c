import type { CacheKey, FragmentScope, FragmentWriteOptions } from "@millrace/caching";
import { h, type Markup, type Printable, raw } from "@millrace/view";
import type { Exchange } from "../exchange.js";
import { lookupFor, pageContext } from "../rendering/pages.js";

function scopeOf(exchange: Exchange): FragmentScope {
  const { locale, formats, variants } = lookupFor(exchange);
  return { host: exchange.request.hostWithPort, locale, timeZone: exchange.timeZone, format: formats[0], variants };
}

export async function readFragment(exchange: Exchange, key: CacheKey): Promise<Markup | undefined> {
  const { caching, engine } = exchange.environment;
  const scope = scopeOf(exchange);
  const recording = caching.isOn ? await caching.fragments.read(scope, key) : undefined;
  if (recording === undefined || !engine.isCurrent(recording)) return undefined;
  return raw(
    await exchange.asPlainText(() =>
      engine.replayedPage(recording, scope.format ?? "html", {}, pageContext(exchange, false)).buffer(),
    ),
  );
}

export async function hasFragment(exchange: Exchange, key: CacheKey): Promise<boolean> {
  const { caching, engine } = exchange.environment;
  const recording = caching.isOn ? await caching.fragments.read(scopeOf(exchange), key) : undefined;
  return recording !== undefined && engine.isCurrent(recording);
}

export async function writeFragment(
  exchange: Exchange,
  key: CacheKey,
  content: Printable,
  options: FragmentWriteOptions = {},
): Promise<boolean> {
  const { caching } = exchange.environment;
  const html = String(await h(content).finished());
  if (!caching.isOn) return false;
  if (!exchange.hasExposedSecret) return caching.fragments.write(scopeOf(exchange), key, html, options);
  exchange.logger.warn("The fragment was not stored: it may hold this visitor's forgery token or nonce as plain text.");
  return false;
}

export async function expireFragment({ environment }: Exchange, key: CacheKey): Promise<void> {
  await environment.caching.fragments.expire(key);
}
