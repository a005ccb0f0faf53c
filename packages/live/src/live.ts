import { defineService, notAttached, type Service, type ServiceHost } from "@millrace/app";
import type { MessageVerifier } from "@millrace/session";
import { ArgumentError, assertKnownOptions, describeValue, isPlainObject, MillraceError } from "@millrace/support";
import { checkedNamespace, checkedRedisUrl } from "@millrace/support/redis";
import { Audience } from "./audience.js";
import { Broadcaster } from "./broadcaster.js";
import { Endpoint } from "./endpoint.js";
import { liveHelpers } from "./helpers.js";
import type { Hub } from "./hubs/hub.js";
import { processHub } from "./hubs/process.js";
import { RedisHub } from "./hubs/redis.js";
import { hasRelay, workersHub } from "./hubs/workers.js";
import {
  actionUpdate,
  applicationControllerOf,
  type BroadcastOptions,
  type RefreshOptions,
  refreshUpdate,
} from "./rendering.js";
import { type Streamable, streamNameOf } from "./stream-names.js";

/** The options of `createLive`. */
export interface LiveOptions {
  /** A Redis that carries broadcasts between machines, and from `millrace work`. One machine needs none. */
  url?: string | undefined;
  /** Keeps this app's broadcasts apart from those of others on the same Redis. */
  namespace?: string | undefined;
  /** How many pages may be connected to one process. Default 10,000. */
  maxConnections?: number | undefined;
}

/** The parts of a stream's name, as `turboStreamFrom` was given them, and then the options. */
export type BroadcastArguments<Options> =
  | [stream: Streamable, options: Options]
  | [stream: Streamable, part: Streamable, options: Options]
  | [stream: Streamable, part: Streamable, part: Streamable, options: Options];

/** Changes the pages that follow a stream. Each method renders once, with no visitor, and waits for any transaction's commit. */
export interface Live extends Service {
  /**
   * Adds to the end of the target.
   *
   * @example await live.broadcastAppendTo(post, { partial: comment });
   */
  broadcastAppendTo(...args: BroadcastArguments<BroadcastOptions>): Promise<void>;
  /** Adds to the start of the target. */
  broadcastPrependTo(...args: BroadcastArguments<BroadcastOptions>): Promise<void>;
  /** Replaces the target. */
  broadcastReplaceTo(...args: BroadcastArguments<BroadcastOptions>): Promise<void>;
  /** Replaces what is inside the target. */
  broadcastUpdateTo(...args: BroadcastArguments<BroadcastOptions>): Promise<void>;
  /** Adds before the target. */
  broadcastBeforeTo(...args: BroadcastArguments<BroadcastOptions>): Promise<void>;
  /** Adds after the target. */
  broadcastAfterTo(...args: BroadcastArguments<BroadcastOptions>): Promise<void>;
  /** Removes the target. */
  broadcastRemoveTo(...args: BroadcastArguments<Pick<BroadcastOptions, "target" | "targets">>): Promise<void>;
  /** Any Turbo Stream action by name, the app's own included. */
  broadcastActionTo(...args: BroadcastArguments<BroadcastOptions & { action: string }>): Promise<void>;
  /** Has each page fetch itself again, as its own visitor. */
  broadcastRefreshTo(...args: (Streamable | RefreshOptions)[]): Promise<void>;
  /** In tests: the `<turbo-stream>` elements broadcast to a stream so far. */
  broadcastsTo(...streamables: Streamable[]): string[];
  /** In tests: forgets them. */
  clearBroadcasts(): void;
}

const OPTIONS: ReadonlySet<string> = new Set(["url", "namespace", "maxConnections"]);

function hubFor(host: ServiceHost, audience: Audience, url: string | undefined, namespace: string): Hub {
  if (url === undefined || host.env === "test")
    return hasRelay() ? workersHub(audience, namespace) : processHub(audience);
  return new RedisHub(url, namespace, audience, (error) =>
    host.reportError(error, "Live updates cannot read from Redis"),
  );
}

function split<Options>(args: readonly unknown[], owner: string): [stream: string, options: Options] {
  const hasOptions = isPlainObject(args.at(-1));
  return [streamNameOf(hasOptions ? args.slice(0, -1) : args, owner), (hasOptions ? args.at(-1) : {}) as Options];
}

/**
 * Live updates, for `createApp`'s `services`. Templates get `turboStreamFrom`.
 *
 * @example export const live = createLive({ url: process.env.REDIS_URL });
 */
export function createLive(options: LiveOptions = {}): Live {
  assertKnownOptions(options, OPTIONS, "createLive");
  const url = checkedRedisUrl(options.url, "createLive");
  const namespace = checkedNamespace(options.namespace, "createLive");
  const { maxConnections = 10_000 } = options;
  if (!Number.isInteger(maxConnections) || maxConnections < 1) {
    throw new ArgumentError(`maxConnections must be a whole number above 0, not ${describeValue(maxConnections)}.`);
  }
  const recorded: [stream: string, html: string][] = [];
  let attached: { host: ServiceHost; broadcaster: Broadcaster; verifier: MessageVerifier } | undefined;
  const app = (): NonNullable<typeof attached> => {
    if (attached) return attached;
    throw notAttached("live");
  };

  const broadcast =
    (owner: string, fixedAction?: string) =>
    async (...args: unknown[]): Promise<void> => {
      const [stream, given] = split<BroadcastOptions & { action?: string }>(args, owner);
      const { action: named, ...others } = given;
      const action = fixedAction ?? named;
      if (typeof action !== "string") throw new ArgumentError(`${owner} needs an action, such as "append".`);
      await app().broadcaster.send(stream, actionUpdate(action, fixedAction ? given : others, owner), given.locale);
    };

  const facade: Omit<Live, "serviceName"> = {
    broadcastAppendTo: broadcast("broadcastAppendTo", "append"),
    broadcastPrependTo: broadcast("broadcastPrependTo", "prepend"),
    broadcastReplaceTo: broadcast("broadcastReplaceTo", "replace"),
    broadcastUpdateTo: broadcast("broadcastUpdateTo", "update"),
    broadcastBeforeTo: broadcast("broadcastBeforeTo", "before"),
    broadcastAfterTo: broadcast("broadcastAfterTo", "after"),
    broadcastRemoveTo: broadcast("broadcastRemoveTo", "remove"),
    broadcastActionTo: broadcast("broadcastActionTo"),
    async broadcastRefreshTo(...args) {
      const [stream, given] = split<RefreshOptions>(args, "broadcastRefreshTo");
      await app().broadcaster.send(stream, refreshUpdate(given, app().host));
    },
    broadcastsTo(...streamables) {
      if (app().host.env !== "test")
        throw new MillraceError('Broadcasts are kept for a test only when the app\'s env is "test".');
      const name = streamNameOf(streamables, "broadcastsTo");
      return recorded.flatMap(([stream, html]) => (stream === name ? html : []));
    },
    clearBroadcasts: () => void recorded.splice(0),
  };

  return defineService("live", facade, {
    helpers: liveHelpers(() => app().verifier),
    attach(host) {
      const audience = new Audience(host.logger);
      const hub = hubFor(host, audience, url, namespace);
      const publish = (stream: string, html: string): Promise<void> => {
        if (host.env === "test") recorded.push([stream, html]);
        return hub.publish(stream, html);
      };
      const verifier = host.environment.sessions.verifier("millrace.live");
      const broadcaster = new Broadcaster(host, { publish }, applicationControllerOf(host));
      const endpoint = new Endpoint({ audience, hub, verifier, maxConnections });
      attached = { host, broadcaster, verifier };
      return {
        serve: (request, response, rest) =>
          rest === "" && (request.isGet || request.isPost) && endpoint.answer(request, response).then(() => true),
        start: () => endpoint.open(),
        stop: () => endpoint.close(),
        close: () => broadcaster.drain().then(() => hub.close()),
      };
    },
  });
}
