import type { CachedAction, Lead } from "@millrace/caching";
import { toError } from "@millrace/support";
import { dispatch } from "../dispatch.js";
import type { Exchange } from "../exchange.js";
import { unsentContext } from "../unsent.js";

/** The job of replacing a stale entry. */
export interface Renewal {
  readonly key: string;
  readonly lead: Lead<CachedAction>;
}

/** Repeats a request, callbacks and all, for nobody: its visitor has been given the stale answer. */
export function renewInBackground({ action, context, environment, plan, request }: Exchange, renewal: Renewal): void {
  const { "if-none-match": _tag, "if-modified-since": _time, ...headers } = request.headers;
  const { socket, url = "/" } = request.raw;
  const { basePath } = request;
  const repeat = unsentContext(environment, {
    url,
    headers,
    basePath,
    isSecure: request.isSsl,
    address: socket.remoteAddress,
  });
  // Such as a tenant that middleware found.
  const added = Object.entries(request.raw).filter(([name]) => !(name in repeat.request.raw));
  Object.assign(repeat.request.raw, Object.fromEntries(added));
  repeat.request.pathParameters = request.pathParameters;
  const run = async (): Promise<void> => dispatch(environment, repeat, plan.controllerClass, action, renewal);
  setImmediate(() =>
    run()
      .catch((thrown: unknown) => context.reportError(toError(thrown)))
      .finally(() => {
        renewal.lead.decline();
        repeat.response.raw.emit("close");
      }),
  );
}
