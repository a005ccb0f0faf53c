import { randomUUID } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";

const SCRIPT_PATH = "/__millrace/reload.js";
const EVENTS_PATH = "/__millrace/events";

/** A hidden tab lets its connection go, since a browser allows only six to one server. */
const SCRIPT = `(() => {
  const version = new URL(document.currentScript.src).search.slice(1);
  let events;
  const listen = () => {
    events?.close();
    if (document.hidden) return;
    events = new EventSource("${EVENTS_PATH}");
    events.onmessage = ({ data }) => data === version || location.reload();
  };
  document.addEventListener("visibilitychange", listen);
  addEventListener("pagehide", () => events?.close());
  addEventListener("pageshow", listen);
  listen();
})();
`;

/** Tells open pages when what they show is out of date. */
export class Reloading {
  version = randomUUID();
  readonly #listeners = new Set<ServerResponse>();

  reload(): void {
    this.version = randomUUID();
    for (const listener of this.#listeners) listener.write(`data: ${this.version}\n\n`);
  }

  /** The tag to put after a page that was asked for at `version`. */
  tagFor(version: string, policy: string | undefined): string {
    const nonce = /'nonce-([\w+/=-]+)'/.exec(policy ?? "")?.[1];
    return `<script src="${SCRIPT_PATH}?${version}"${nonce ? ` nonce="${nonce}"` : ""} async></script>`;
  }

  /** Gives `false` for a request that is the app's. */
  answer({ url = "" }: IncomingMessage, response: ServerResponse): boolean {
    if (url.startsWith(SCRIPT_PATH)) response.writeHead(200, { "content-type": "text/javascript" }).end(SCRIPT);
    else if (url === EVENTS_PATH) {
      response.writeHead(200, {
        "content-type": "text/event-stream",
        "cache-control": "no-store",
        connection: "close",
      });
      response.write(`retry: 500\ndata: ${this.version}\n\n`);
      this.#listeners.add(response.once("close", () => this.#listeners.delete(response)));
    } else return false;
    return true;
  }
}
