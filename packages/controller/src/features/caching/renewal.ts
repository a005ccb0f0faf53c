import type { CachedAction, Lead } from "@millrace/caching";
import { toError } from "@millrace/support";
import { dispatch } from "../../dispatch/dispatch.js";
import { ActionContext } from "../../request/action-context.js";
import type { RequestHooks } from "../../request/hooks.js";
import { unsentRequest } from "../../request/unsent.js";

/** The job of replacing a stale entry. */
export class Renewal implements RequestHooks {
  readonly key: string;
  readonly lead: Lead<CachedAction>;

  constructor(key: string, lead: Lead<CachedAction>) {
    this.key = key;
    this.lead = lead;
  }

  /** Nobody is there to read a stream. */
  chooseStreamer(): false {
    return false;
  }
}

/** Repeats a request, callbacks and all, for nobody: its visitor has been given the stale answer. */
export function renewInBackground(
  { actionDefinition, environment, request, routed }: ActionContext,
  renewal: Renewal,
): void {
  const { "if-none-match": _tag, "if-modified-since": _time, ...headers } = request.headers;
  const { socket, url = "/" } = request.raw;
  const { basePath } = request;
  const repeat = unsentRequest(environment, {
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
  const context = new ActionContext(environment, repeat, actionDefinition);
  context.join(renewal);
  const run = async (): Promise<void> => dispatch(context);
  setImmediate(() =>
    run()
      .catch((thrown: unknown) => routed.reportError(toError(thrown)))
      .finally(() => {
        renewal.lead.decline();
        repeat.response.raw.emit("close");
      }),
  );
}
