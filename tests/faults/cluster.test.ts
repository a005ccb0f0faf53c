import { readFileSync } from "node:fs";
import pg from "pg";
import { expect, it, onTestFinished, vi } from "vitest";
import { CookieJar, request } from "../support/http.js";
import { nginxPath, startNginx } from "../support/nginx.js";
import { freePort } from "../support/ports.js";
import { initdbPath, startPostgres } from "../support/postgres.js";
import { redisProgram, startRedis } from "../support/redis.js";
import { inParallel, SAME_ORIGIN, startServer } from "./support.js";

vi.setConfig({ testTimeout: 120_000 });

const eventually = (check: () => unknown) => vi.waitFor(check, { timeout: 30_000 });

it.skipIf(!redisProgram)(
  "two processes on one Redis share entries, expiry and sessions, and outlast its restart",
  async () => {
    const redis = await startRedis();
    onTestFinished(() => redis.close());
    const [one, two] = await inParallel(2, () => startServer({ REDIS_URL: redis.url }));
    const common = async (server) => (await request(`${server.url}/common`)).body;
    const shared = () =>
      eventually(async () => {
        const body = await common(one);
        expect(await common(two)).toBe(body);
        return body;
      });
    const first = await shared();
    await request(`${two!.url}/expire`, { form: {}, headers: SAME_ORIGIN });
    expect(await common(one)).not.toBe(first);
    const jar = new CookieJar();
    await request(`${one!.url}/signIn`, { jar, form: { name: "ann" }, headers: SAME_ORIGIN });
    expect((await request(`${two!.url}/streamed`, { jar })).body).toContain("[ann][hello ann]");

    const before = await shared();
    await redis.stop();
    for (const server of [one!, two!]) expect((await request(`${server.url}/common`, { jar })).status).toBe(200);
    await request(`${two!.url}/expire`, { form: {}, headers: SAME_ORIGIN });
    await redis.start();
    await eventually(async () => expect(await shared()).not.toBe(before));
    await eventually(async () => expect((await request(`${one!.url}/streamed`, { jar })).body).toContain("[ann]"));
  },
);

it.skipIf(!redisProgram || !nginxPath || !initdbPath)(
  "two workers behind nginx, restarted in turn with requests open, lose no request and no session",
  async () => {
    const [redis, postgres] = await Promise.all([startRedis(), startPostgres()]);
    const database = new pg.Client(postgres.urlFor("postgres"));
    onTestFinished(async () => void (await Promise.all([redis.close(), database.end().then(postgres.stop)])));
    await database.connect();
    await database.query("create table notes (name text)");

    const ports = [await freePort(), await freePort()];
    const boot = (index: number) =>
      startServer({ REDIS_URL: redis.url, DATABASE_URL: postgres.urlFor("postgres"), PORT: String(ports[index]) });
    const workers = await inParallel(2, boot);
    const manual = /```nginx\n(.*?)```/s.exec(
      readFileSync(new URL("../../docs/deployment.md", import.meta.url), "utf8"),
    )![1]!;
    const nginx = await startNginx((address) =>
      manual
        .replace("10.0.0.1:3000", `127.0.0.1:${ports[0]}`)
        .replace("10.0.0.2:3000", `127.0.0.1:${ports[1]}`)
        .replace("listen 80", `listen ${address}`),
    );
    onTestFinished(nginx.stop);

    let isRunning = true;
    let total = 0;
    const visitors = 10;
    const load = inParallel(visitors, async (index) => {
      const jar = new CookieJar();
      await request(`${nginx.url}/signIn`, { jar, form: { name: `visitor-${index}` }, headers: SAME_ORIGIN });
      for (let notes = 1; isRunning; notes++, total++) {
        expect(
          (await request(`${nginx.url}/note`, { jar, form: {}, headers: SAME_ORIGIN })).body,
          nginx.errors().slice(-600),
        ).toBe(String(notes));
        expect(await request(`${nginx.url}/streamed`, { jar })).toMatchObject({
          isComplete: true,
          body: expect.stringContaining(`[visitor-${index}]`),
        });
      }
    });
    const serveSome = (goal = total + 100) =>
      Promise.race([load, eventually(() => expect(total).toBeGreaterThan(goal))]);
    // The system resets a connection that arrives in the instant that a port closes, as the manual says. A lock
    // holds every visitor in the middle of a POST until that instant is past.
    async function stopInMidRequest(worker) {
      await database.query("begin; lock table notes");
      await eventually(async () =>
        expect((await database.query("select from pg_locks where not granted")).rowCount).toBe(visitors),
      );
      const stopped = worker.stop();
      await eventually(() => expect(request(`${worker.url}/up`)).rejects.toThrow(/ECONNREFUSED/));
      await database.query("commit");
      return stopped;
    }
    for (const index of [0, 1, 0, 1]) {
      await serveSome();
      expect(await stopInMidRequest(workers[index])).toMatchObject({
        code: 0,
        output: expect.not.stringContaining('"level"'),
      });
      await serveSome();
      workers[index] = await boot(index);
    }
    isRunning = false;
    await load;
    expect((await database.query("select count(*)::int from notes")).rows).toEqual([{ count: total }]);
  },
);
