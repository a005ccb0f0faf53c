import type { Request, Response } from "@millrace/http";
import type { MessageVerifier } from "@millrace/session";
import type { Audience } from "./audience.js";
import type { Hub } from "./hubs/hub.js";

const MOST_STREAMS = 2000;
/** Longer than a closing server goes on taking requests. */
const CLOSING_MS = 2000;

export interface EndpointParts {
  readonly audience: Audience;
  readonly hub: Hub;
  readonly verifier: MessageVerifier;
  readonly maxConnections: number;
}

async function refuse(response: Response, status: number, reason: string): Promise<void> {
  response.status = status;
  response.contentType = "text";
  await response.send(reason);
}

/** Where pages connect. They post, since a page may have more streams than fit in a URL. */
export class Endpoint {
  readonly #parts: EndpointParts;
  #closedUntil = 0;

  constructor(parts: EndpointParts) {
    this.#parts = parts;
  }

  open(): void {
    this.#closedUntil = 0;
  }

  close(): void {
    this.#closedUntil = performance.now() + CLOSING_MS;
    this.#parts.audience.dismiss();
  }

  async answer(request: Request, response: Response): Promise<void> {
    const { audience, hub, verifier, maxConnections } = this.#parts;
    await request.readBody();
    const given = { ...request.queryParameters, ...request.requestParameters };
    const tokens = typeof given.tokens === "string" ? given.tokens.split(",", MOST_STREAMS + 1) : [];
    response.noStore();
    if (tokens.length > MOST_STREAMS) return refuse(response, 400, `A connection may have ${MOST_STREAMS} streams.`);
    // One name from before a change of secret must not cost the other tabs theirs.
    const streams = new Set(tokens.map((token) => verifier.verified(token)).filter((name) => typeof name === "string"));
    if (streams.size === 0) return refuse(response, 403, "No stream was named by a token from turboStreamFrom.");
    const isReady = await hub.ready().then(
      () => true,
      () => false,
    );
    if (!isReady || audience.size >= maxConnections || performance.now() < this.#closedUntil) {
      return refuse(response, 503, "Live updates are not available now.");
    }

    const now = hub.now() - Math.floor((performance.now() - response.startedAt) * 1000);
    // A page that has had no broadcast yet knows only its own age, in milliseconds.
    const since = Math.min(...[Number(given.since), now - Number(given.age) * 1000, now].filter(Number.isFinite));
    response.contentType = "text/event-stream";
    // This also turns compression off, which would cost a deflate for each connection.
    response.setHeader("cache-control", "no-store, no-transform");
    audience.admit(response, await response.stream(), { streams, since, now });
  }
}
