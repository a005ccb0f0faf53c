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
import type { ActionContext } from "../request/action-context.js";

type Form = readonly (string | undefined)[];

/** The nonce, or a forgery token, which is for one form if it has an `action`. `null` if the response has none. */
export function handOutSecret(
  context: ActionContext,
  kind: PlaceholderKind,
  [action, method = "post"]: Form,
): string | null {
  let value: string | null | undefined;
  for (const hooks of context.hooks) if (value === undefined) value = hooks.fillPlaceholder?.(kind);
  if (value === undefined) value = kind === "nonce" ? null : context.sessionState.forgery.token(action, method);
  if (value !== null) context.secrets.filled.push(value);
  return value;
}

/** What templates know of their request. Nothing is worked out until one asks. */
export class RequestHost implements ViewHost {
  readonly #context: ActionContext;

  constructor(context: ActionContext) {
    this.#context = context;
  }

  get request(): ViewRequest {
    const { basePath, method, path, fullPath, protocol, hostWithPort, referer } = this.#context.request;
    return { basePath, method, path, fullPath, protocol, host: hostWithPort, referer };
  }

  get routes(): ViewRoutes {
    return this.#context.routes;
  }

  get timeZone(): string {
    return this.#context.timeZone;
  }

  get startedAt(): number {
    return this.#context.response.startedAt;
  }

  get exposedSecrets(): readonly string[] {
    return this.#context.secrets.exposed;
  }

  get logger(): ViewLogger {
    return this.#context.logger;
  }

  get forgeryParam(): string {
    return this.#context.environment.sessions.forgeryParam;
  }

  fillPlaceholder(kind: PlaceholderKind, form: readonly string[]): string | null {
    return handOutSecret(this.#context, kind, form);
  }

  cacheCollection(view: View, collection: CachedCollection): MaybePromise<CachedItemPrinter | undefined> {
    return this.#context.environment.caching.cacheCollection(view, collection);
  }
}
