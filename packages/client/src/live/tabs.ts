// A browser allows six connections to a host, so one tab connects for all. The one last looked at takes the job,
// because a phone freezes the others. Without Web Locks, which need HTTPS, each tab connects while it is visible.
import { follow, type ServerEvent, type Want } from "./connection.js";

/** A new leader's call, a tab's answer, or an event for the wants with these ids. */
type Message = { tab?: number; want?: Want; event?: ServerEvent; askedAt?: number; ids?: number[] };

const { locks } = navigator;

/** Gives the function by which this tab says that its wants have changed. */
export function joinTabs(
  url: string,
  wanted: () => Omit<Want, "id">,
  receive: (event: ServerEvent, askedAt: number) => void,
): () => void {
  const tab = Math.random();
  const wants = new Map<number, Want>();
  const channel = locks && new BroadcastChannel(url);
  let term: AbortController | undefined;
  let connection: AbortController | undefined;
  let isLeader = false;
  let ownId = 0;

  function connect(): void {
    connection?.abort();
    connection = new AbortController();
    const { signal } = connection;
    // The tabs answer a call one by one.
    setTimeout(() => {
      const all = [...wants.values()];
      const ids = all.map(({ id }) => id);
      void follow(url, all, signal, (event, askedAt) => post({ event, askedAt, ids }));
    }, 5);
  }

  function handle({ tab: sender, want, event, askedAt, ids }: Message): void {
    if (event) {
      if (ids!.includes(ownId)) receive(event, askedAt!);
    } else if (!want) announce();
    else if (isLeader) {
      if (want.tokens.length > 0) wants.set(sender!, want);
      else wants.delete(sender!);
      connect();
    }
  }

  function post(message: Message): void {
    channel?.postMessage(message);
    handle(message);
  }

  function announce(want = wanted()): void {
    ownId = Math.random();
    post({ tab, want: { ...want, id: ownId } });
  }

  function resign(): void {
    isLeader = false;
    term?.abort();
    connection?.abort();
  }

  function stand(steal = !document.hidden): void {
    resign();
    term = new AbortController();
    const { signal } = term;
    const lead = (): Promise<unknown> | undefined => {
      if (signal.aborted) return undefined;
      isLeader = true;
      wants.clear();
      post({});
      return new Promise((ended) => signal.addEventListener("abort", ended));
    };
    if (locks) locks.request(url, steal ? { steal } : { signal }, lead).catch(() => signal.aborted || stand(false));
    else if (steal) void lead();
  }

  if (channel) channel.onmessage = ({ data }) => handle(data);
  document.addEventListener("visibilitychange", () => (locks && (document.hidden || isLeader)) || stand());
  addEventListener("pageshow", ({ persisted }) => persisted && stand());
  addEventListener("pagehide", () => {
    resign();
    announce({ ...wanted(), tokens: [] });
  });
  stand();
  return () => announce();
}
