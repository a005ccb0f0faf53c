import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { createApp, defineRoutes } from "millrace";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { startActions } from "../support/actions.js";
import { folderWith } from "../support/folder.js";

const appWith = (options: object) => () =>
  createApp({ root: folderWith(), routes: defineRoutes(() => {}), env: "test", logger: false, ...options });

beforeEach(() => void vi.stubEnv("SECRET_KEY_BASE", ""));
afterEach(() => void vi.unstubAllEnvs());

describe("the secret", () => {
  it("is needed in production, and can come from SECRET_KEY_BASE", () => {
    expect(appWith({ env: "production" })).toThrow("set SECRET_KEY_BASE");
    vi.stubEnv("SECRET_KEY_BASE", "0123456789abcdef".repeat(2));
    expect(appWith({ env: "production" })).not.toThrow();
  });

  it("is refused when short, without being quoted", () => {
    expect(appWith({ secret: ["0123456789abcdef".repeat(2), "hunter2"] })).toThrow(
      /^secret\[1\] is too short(?!.*hunter2)/,
    );
  });

  it("is made in development, and outlives a restart", async () => {
    const root = folderWith();
    const start = () => startActions({ root, env: "development", secret: undefined });
    const { jar, run } = (await start()).visitor();
    await run((c) => c.session.set("user", "ann"));
    expect((await (await start()).run((c) => c.session.get("user"), { jar })).value).toBe("ann");
    const file = join(root, "tmp/local-secret.txt");
    expect([readFileSync(file).length, statSync(file).mode & 0o777]).toEqual([128, 0o600]);
  });
});

it.each([
  [{ session: { expiresAfter: "1h" } }, 'Did you mean "expireAfter"'],
  [{ session: { expireAfter: 3600 } }, "session.expireAfter must be a duration"],
  [{ session: { expireAfter: "0s" } }, "more than zero"],
  [{ session: { key: "my session" } }, "needs another name"],
  [{ session: { store: "redis" } }, "lacks the methods read, create"],
  [{ session: false }, "session must be an object"],
  [{ cookies: { samesite: "lax" } }, 'Did you mean "sameSite"'],
  [{ forgeryProtection: { trustedOrigins: ["example.com"] } }, "is not an origin"],
  [{ forgeryProtection: { trustedOrigins: ["https://*.example.com"] } }, "is not an origin"],
])("refuses %j at start-up", (options, message) => {
  expect(appWith(options)).toThrow(message);
});

it("gives the session's cookie the name and scope that the app chose", async () => {
  const session = { key: "_shop", path: "/shop", domain: "all", sameSite: "strict", secure: true } as const;
  const { run } = await startActions({ session });
  const { setCookies } = await run((c) => c.session.set("a", 1), { headers: { host: "www.example.com" } });
  expect(setCookies[0]).toMatch(/^_shop=[^;]+; Domain=example.com; Path=\/shop; HttpOnly; Secure; SameSite=Strict$/);
});
