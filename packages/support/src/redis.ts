// What every user of Redis shares. It loads no library.
import { ArgumentError, MillraceError, toError } from "./errors.js";

const LONGEST_RETRY_DELAY = 200;
const LONGEST_SILENCE = 5000;
const KEEP_ALIVE = 10_000;

/** Options of ioredis for a connection that heals itself. */
export const SELF_HEALING = {
  retryStrategy: (attempt: number): number => Math.min(attempt * 20, LONGEST_RETRY_DELAY),
  // After a failover the old primary stays connected as a replica, while its address leads to the new one.
  reconnectOnError: (error: Error): boolean => /\b(?:READONLY|MASTERDOWN|UNBLOCKED)\b/.test(error.message),
  keepAlive: KEEP_ALIVE,
} as const;

/** The same, for commands that never block: an outage fails them quickly, and none is sent twice. */
export const FAILING_FAST = {
  ...SELF_HEALING,
  maxRetriesPerRequest: 0,
  autoResendUnfulfilledCommands: false,
  socketTimeout: LONGEST_SILENCE,
} as const;

/** An error of ioredis carries its command, with values and passwords. This gives one that is safe to log. */
export function withoutCommand(thrown: unknown): Error {
  const error = toError(thrown);
  if (!("command" in error || "previousErrors" in error)) return error;
  return new MillraceError(error.message.replace(/,? with args beginning with.*/s, ""));
}

/** The one of `url` and `client` that was given. */
export function redisSourceOf<Client>(
  { url, client }: { url?: string; client?: Client },
  owner: string,
): string | Client {
  const source = url ?? client;
  if (source && (url === undefined || client === undefined)) return source;
  throw new ArgumentError(`${owner} needs either a url, such as "redis://localhost:6379", or an ioredis client.`);
}

/** An empty variable counts as none. The message never quotes the URL, which may hold a password. */
export function checkedRedisUrl(url: string | undefined, owner: string): string | undefined {
  if (url === undefined || url === "") return undefined;
  if (typeof url === "string" && /^rediss?:\/\//.test(url)) return url;
  throw new ArgumentError(`${owner}'s url must begin with redis:// or rediss://.`);
}

export function checkedNamespace(given: string | undefined, owner: string): string {
  const namespace = given ?? "default";
  if (typeof namespace === "string" && /^\w[\w.-]{0,99}$/.test(namespace)) return namespace;
  throw new ArgumentError(`${owner}'s namespace must be up to 100 letters, digits, "_", "." or "-".`);
}
