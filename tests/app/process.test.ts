import { fork } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { TEST_SECRET } from "../support/app.js";

async function startProcess(...flags: string[]) {
  const child = fork(new URL("fixtures/rejecting-app.ts", import.meta.url), {
    execArgv: ["--import=tsx", "--conditions=millrace-source", ...flags],
    env: { ...process.env, SECRET_KEY_BASE: TEST_SECRET },
    silent: true,
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const ended = Promise.all([once(child, "exit"), text(child.stdout!), text(child.stderr!)]).then(
    ([[code], stdout, stderr]) => ({
      code,
      stderr,
      logs: stdout
        .split("\n")
        .filter(Boolean)
        .map((line) => JSON.parse(line)),
    }),
  );
  const failed = ended.then(({ stderr }) => Promise.reject(new Error(stderr)));
  const [{ url }] = await Promise.race([once(child, "message"), failed]);
  const reported: string[] = [];
  child.on("message", (message: any) => reported.push(message.reported));
  return {
    child,
    ended,
    reported,
    status: async (path: string, init?: RequestInit) => (await fetch(url + path, init)).status,
  };
}

describe("a rejected promise", () => {
  it("of a request never ends the server, and is reported once unless the app handles it", async () => {
    const { child, ended, reported, status } = await startProcess();
    const post = {
      method: "POST",
      body: new URLSearchParams({ a: "1" }),
      headers: { "sec-fetch-site": "same-origin" },
    };
    expect(await status("/read")).toBe(500);
    expect(await status("/unread")).toBe(200);
    expect(await status("/unread", post)).toBe(200);
    expect(await status("/rescued")).toBe(200);
    expect(await status("/late")).toBe(200);
    await vi.waitFor(() => expect(reported).toContain("late"), { timeout: 5000 });
    child.send("close");
    const { code, stderr, logs } = await ended;
    expect([code, stderr]).toEqual([0, ""]);
    expect(reported).toEqual([expect.stringContaining("read"), "unread", "unread", "late"]);
    expect(logs.filter((line) => line.err)).toHaveLength(4);
  });

  it("of no request is still fatal, and the log survives", async () => {
    const { child, ended, reported, status } = await startProcess();
    await status("/rescued");
    child.send("reject");
    const { code, stderr, logs } = await ended;
    expect([code, reported]).toEqual([1, []]);
    expect(stderr).toContain("Error: foreign");
    expect(logs).toMatchObject([{ path: "/rescued" }]);
  });

  it("of no request is left to the app's own listener", async () => {
    const { child, ended, reported, status } = await startProcess();
    child.send("listen");
    child.send("reject");
    await vi.waitFor(() => expect(reported).toEqual(["own listener"]), { timeout: 5000 });
    expect(await status("/rescued")).toBe(200);
    child.send("close");
    expect((await ended).code).toBe(0);
  });

  it("of no request only warns when Node was told to warn", async () => {
    const { child, ended, status } = await startProcess("--unhandled-rejections=warn");
    child.send("reject");
    expect(await status("/rescued")).toBe(200);
    child.send("close");
    expect(await ended).toMatchObject({ code: 0, stderr: expect.stringContaining("foreign") });
  });
});
