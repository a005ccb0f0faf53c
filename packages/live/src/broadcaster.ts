import { AsyncLocalStorage } from "node:async_hooks";
import type { ServiceHost } from "@millrace/app";
import type { ControllerClass } from "@millrace/controller";
import { ArgumentError, nowOrAfterCommit, toError } from "@millrace/support";
import type { Hub } from "./hubs/hub.js";
import { renderUpdate } from "./rendering.js";

const LARGEST_BROADCAST = 512 * 1024;

/** Renders broadcasts and hands them to the hub. */
export class Broadcaster {
  readonly #host: ServiceHost;
  readonly #hub: Pick<Hub, "publish">;
  readonly #controller: ControllerClass | undefined;
  readonly #underway = new Set<Promise<unknown>>();
  /** What an app keeps for the current visitor must not be shown to everyone. */
  readonly #withNoVisitor = AsyncLocalStorage.snapshot();

  constructor(host: ServiceHost, hub: Pick<Hub, "publish">, controller: ControllerClass | undefined) {
    this.#host = host;
    this.#hub = hub;
    this.#controller = controller;
  }

  /** Inside a transaction it waits for the commit, so that no page shows what is then rolled back. */
  send(stream: string, update: Parameters<typeof renderUpdate>[2], locale?: string): Promise<void> {
    return nowOrAfterCommit(() => {
      const sending = this.#send(stream, update, locale).finally(() => this.#underway.delete(sending));
      this.#underway.add(sending);
      return sending;
    });
  }

  async drain(): Promise<void> {
    await Promise.allSettled(this.#underway);
  }

  async #send(stream: string, update: Parameters<typeof renderUpdate>[2], locale: string | undefined): Promise<void> {
    const html = await this.#withNoVisitor(() => renderUpdate(this.#host, this.#controller, update, locale));
    if (Buffer.byteLength(html) > LARGEST_BROADCAST) {
      throw new ArgumentError(
        "A broadcast is limited to 512 KB. Use broadcastRefreshTo, and each page fetches its own.",
      );
    }
    // The change itself has been saved, so an outage of Redis must not fail the request that made it.
    await this.#hub
      .publish(stream, html)
      .catch((error: unknown) => this.#host.reportError(toError(error), "A broadcast was lost"));
  }
}
