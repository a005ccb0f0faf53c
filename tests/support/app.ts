import { type AppOptions, createApp, defineRoutes, type RouteMapper } from "millrace";
import { pino } from "pino";
import { expect, onTestFinished, vi } from "vitest";
import { folderWith } from "./folder.js";

export const TEST_SECRET = "0123456789abcdef".repeat(4);

export interface TestAppOptions extends Omit<AppOptions, "routes"> {
  routes: AppOptions["routes"] | ((r: RouteMapper) => void);
  /** File name to source, such as `{ "posts/index.html.ets": "…" }`. */
  templates?: Record<string, string>;
  /** Files for the app's temporary root, such as `{ "public/robots.txt": "…" }`. */
  files?: Record<string, string | Uint8Array>;
}

/** Serves an app on loopback until the test ends. Call it inside a test or `beforeEach`. `env` defaults to "test". */
export async function startApp({ routes, templates, files, ...options }: TestAppOptions) {
  const logs: Record<string, any>[] = [];
  const reported: Error[] = [];
  const root = folderWith(files);
  const app = createApp({
    root,
    env: "test",
    secret: TEST_SECRET,
    logger: pino({ level: "debug" }, { write: (line) => logs.push(JSON.parse(line)) }),
    reportError: (error) => void reported.push(error),
    ...options,
    routes: typeof routes === "function" ? defineRoutes(routes) : routes,
    views: { ...(templates && { templates }), ...options.views },
    timeouts: { shutdown: "200ms", ...options.timeouts },
  });
  const server = await app.listen({ port: 0, host: "127.0.0.1" });
  // Closing the app also waits for page files, which are written after their response.
  onTestFinished(() => app.close());
  const requestLogs = () => logs.filter((line) => line.msg === "request");

  return {
    app,
    root,
    url: server.url,
    close: server.close,
    /** Every log line so far, parsed. */
    logs,
    /** What the error reporter was given. */
    reported,
    /** `fetch` by path. It follows no redirect and keeps no cookie; `createTestClient(app)` does both. */
    fetch: (path: string, init?: RequestInit) => fetch(server.url + path, { redirect: "manual", ...init }),
    /** The log line of the first request to end, or of the one at `index`, once it is written. */
    async requestLog(index = 0) {
      await vi.waitFor(() => expect(requestLogs().length).toBeGreaterThan(index), { interval: 5, timeout: 5000 });
      return requestLogs()[index]!;
    },
  };
}
