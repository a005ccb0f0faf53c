import type { MaybePromise } from "@millrace/support";
import type {
  CachedCollection,
  CachedItemPrinter,
  PlaceholderKind,
  View,
  ViewHost,
  ViewLogger,
  ViewRequest,
  ViewRoutes,
} from "@millrace/view";
import type { Exchange } from "../exchange.js";
import { formToken } from "../security/forgery.js";

/** What templates know of their request. Nothing is worked out until one asks. */
export class RequestHost implements ViewHost {
  readonly #exchange: Exchange;

  constructor(exchange: Exchange) {
    this.#exchange = exchange;
  }

  get request(): ViewRequest {
    const { method, path, fullPath, protocol, hostWithPort, referer } = this.#exchange.request;
    return { method, path, fullPath, protocol, host: hostWithPort, referer };
  }

  get routes(): ViewRoutes {
    return this.#exchange.routes;
  }

  get timeZone(): string {
    return this.#exchange.timeZone;
  }

  get startedAt(): number {
    return this.#exchange.response.startedAt;
  }

  get exposedSecrets(): readonly string[] {
    return this.#exchange.exposedSecrets;
  }

  get logger(): ViewLogger {
    return this.#exchange.logger;
  }

  get forgeryParam(): string {
    return this.#exchange.environment.sessions.forgeryParam;
  }

  fillPlaceholder(kind: PlaceholderKind, [action, method]: readonly string[]): string | null {
    const exchange = this.#exchange;
    const nonce = (): string | null => (exchange.policy?.usesNonce ? exchange.nonce : null);
    const value = kind === "nonce" ? nonce() : formToken(exchange, { action, method });
    exchange.filledSecrets ??= [];
    if (value !== null) exchange.filledSecrets.push(value);
    return value;
  }

  cacheCollection(view: View, collection: CachedCollection): MaybePromise<CachedItemPrinter | undefined> {
    return this.#exchange.environment.caching.cacheCollection(view, collection);
  }
}
