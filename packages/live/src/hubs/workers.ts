import cluster from "node:cluster";
import { type Broadcast, type Hub, type Listener, microsecondsNow, placeCounter } from "./hub.js";

interface Relayed {
  readonly broadcast?: Broadcast;
  readonly namespace?: string;
}

/** Set for the workers of a primary that relays. Another supervisor's would hear nothing back. */
const RELAY_VARIABLE = "MILLRACE_RELAYS_BROADCASTS";

export const hasRelay = (): boolean => cluster.isWorker && process.env[RELAY_VARIABLE] === "1";

/** In the primary of `--workers`, before it forks: gives each broadcast its place, and passes it to every worker. */
export function relayBroadcasts(): void {
  const nextPlace = placeCounter();
  process.env[RELAY_VARIABLE] = "1";
  cluster.on("message", (_sender, { broadcast, namespace }: Relayed) => {
    if (!broadcast) return;
    const placed: Relayed = { namespace, broadcast: { ...broadcast, at: nextPlace() } };
    // A worker that has just died is replaced, and its visitors connect again.
    for (const worker of Object.values(cluster.workers ?? {})) worker?.send(placed, () => {});
  });
}

/** For the workers of one machine. */
export function workersHub(listener: Listener, namespace: string): Hub {
  listener.missed(microsecondsNow());
  process.on("message", (message: Relayed | null) => {
    if (message?.broadcast && message.namespace === namespace) listener.receive(message.broadcast);
  });
  return {
    publish: (stream, html) =>
      new Promise((resolve, reject) => {
        const message: Relayed = { namespace, broadcast: { at: 0, stream, html } };
        process.send!(message, undefined, {}, (error) => (error ? reject(error) : resolve()));
      }),
    ready: async () => {},
    now: microsecondsNow,
    close() {},
  };
}
