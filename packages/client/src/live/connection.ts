import { readText } from "../turbo.js";

/** What the server sends: a greeting (`now`, `from`), a broadcast (`at`, `stream`, `html`), or only its place. */
export interface ServerEvent {
  now?: number;
  from?: number;
  at?: number;
  stream?: string;
  html?: string;
}

/** What one tab wants. Its `id` is new each time, so it can tell the events that are meant for it. */
export interface Want {
  readonly id: number;
  readonly tokens: readonly string[];
  /** The oldest place that one of its streams has reached. */
  since: number;
  /** When the oldest stream without a place was served, by `Date.now()`. */
  servedAt: number;
}

/** Three heartbeats. */
const LONGEST_SILENCE_MS = 45_000;
const LONGEST_PAUSE_MS = 10_000;

/** Follows the wanted streams until `signal` aborts, and connects again whenever that is needed. */
export async function follow(
  url: string,
  wants: readonly Want[],
  signal: AbortSignal,
  receive: (event: ServerEvent, askedAt: number) => void,
): Promise<void> {
  const tokens = [...new Set(wants.flatMap((want) => want.tokens))].join();
  const oldest = (field: "since" | "servedAt"): number => Math.min(...wants.map((want) => want[field]));
  for (let pause = 250; tokens && !signal.aborted; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
    const attempt = new AbortController();
    const stop = (): void => attempt.abort();
    const askedAt = Date.now();
    let watchdog = setTimeout(stop, LONGEST_SILENCE_MS);
    let rest = "";
    signal.onabort = stop;
    try {
      const body = new URLSearchParams({ tokens, since: `${oldest("since")}`, age: `${askedAt - oldest("servedAt")}` });
      const response = await fetch(url, { method: "POST", body, signal: attempt.signal });
      if (response.ok) {
        await readText(response.body!.getReader(), (text) => {
          const lines = (rest + text).split("\n\n");
          rest = lines.pop()!;
          pause = 250;
          clearTimeout(watchdog);
          watchdog = setTimeout(stop, LONGEST_SILENCE_MS);
          for (const line of lines) {
            const event: ServerEvent = JSON.parse(line.slice("data:".length));
            if (event.at !== undefined)
              for (const want of wants) Object.assign(want, { since: event.at, servedAt: Infinity });
            receive(event, askedAt);
          }
        });
      }
    } catch {
      // The next attempt asks for what was missed.
    }
    clearTimeout(watchdog);
    await new Promise((waited) => setTimeout(waited, pause * (1 + Math.random())));
  }
}
