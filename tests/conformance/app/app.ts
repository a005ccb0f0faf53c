import { randomBytes } from "node:crypto";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createApp } from "millrace";
import { routes } from "./config/routes.js";

/** Serves the twin of the Rails app that the HTTP cases were recorded from, on loopback. */
export async function serveConformanceApp(port?: number) {
  const pageCacheDirectory = await mkdtemp(join(tmpdir(), "millrace-pages-"));
  const app = createApp({
    root: new URL(".", import.meta.url),
    env: "production",
    routes,
    secret: randomBytes(32).toString("hex"),
    logger: process.env.LOG_LEVEL ? {} : false,
    session: { key: "_session" },
    caching: { pageCacheDirectory },
  });
  const server = await app.listen({ port, host: "127.0.0.1" });
  return {
    url: server.url,
    async close() {
      await server.close();
      await rm(pageCacheDirectory, { recursive: true, force: true });
    },
  };
}
