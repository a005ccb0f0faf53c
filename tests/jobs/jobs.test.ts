import { AsyncLocalStorage } from "node:async_hooks";
import { Model } from "millrace";
import { createJobs, DeserializationError, type JobsOptions, QueueError } from "millrace/jobs";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { startApp } from "../support/app.js";
import { gate } from "../support/gate.js";
import { type RedisServer, redisProgram, startRedis } from "../support/redis.js";

let redis: RedisServer;
let namespaces = 0;
beforeAll(async () => {
  if (redisProgram) redis = await startRedis();
});
afterAll(() => redis?.close());

async function start(options: JobsOptions = {}, env: "production" | "test" = "production") {
  const jobs = createJobs(options);
  const site = await startApp({ routes: () => {}, env, services: [jobs] });
  if (options.url) await jobs.work();
  const titles = new Map([[1, "Tides"]]);
  class Post extends Model.with({ id: "integer", title: "string" }) {
    static find = async (id: number) => (titles.has(id) ? new Post({ id, title: titles.get(id) }) : undefined);
  }
  return { ...site, jobs, Post, titles };
}

const eventually = (check: () => void) => vi.waitFor(check, { timeout: 10_000, interval: 10 });

const QUEUES: [string, () => JobsOptions][] = [["the process", () => ({})]];
if (redisProgram) QUEUES.push(["Redis", () => ({ url: redis.url, namespace: `app${namespaces++}` })]);

describe.each(QUEUES)("a job in %s", (_name, options) => {
  it("gets its arguments as they were, and its records afresh", async () => {
    const { jobs, Post, titles } = await start(options());
    const done = gate<unknown[]>();
    class EchoJob extends jobs.Job {
      perform(...args: unknown[]) {
        done.open(args);
      }
    }
    const values = [
      null,
      undefined,
      2n ** 70n,
      new Date(5),
      ["record", "Post", 1],
      JSON.parse('{ "__proto__": "é\\ud800" }'),
    ];
    const post = await Post.find(1);
    titles.set(1, "Renamed");
    await EchoJob.performLater(...values, { posts: [post] });
    const received = await done.opened;
    expect(received.slice(0, -1)).toEqual(values);
    expect((received.at(-1) as any).posts[0]).toBeInstanceOf(Post);
    expect((received.at(-1) as any).posts[0].title).toBe("Renamed");
  });

  it("sees no visitor's AsyncLocalStorage, whoever queued it or the job before it", async () => {
    const { jobs } = await start({ ...options(), concurrency: 1 });
    const visitor = new AsyncLocalStorage<string>();
    const seen: unknown[][] = [];
    const queued = gate();
    class ExportJob extends jobs.Job {
      async perform(owner: string) {
        seen.push([owner, visitor.getStore()]);
        await queued.opened;
      }
    }
    for (const name of ["Ann", "Bo"]) await visitor.run(name, () => ExportJob.performLater(name));
    await eventually(() => expect(seen).toHaveLength(1));
    queued.open();
    await eventually(() => expect(seen).toHaveLength(2));
    expect(seen.sort()).toEqual([
      ["Ann", undefined],
      ["Bo", undefined],
    ]);
  });

  it("waits for its time", async () => {
    const { jobs } = await start(options());
    const ran: [string, number][] = [];
    class NoteJob extends jobs.Job {
      perform(note: string) {
        ran.push([note, Date.now()]);
      }
    }
    const dueAt = Date.now() + 300;
    await NoteJob.set({ wait: "1y" }).performLater("next year");
    await NoteJob.set({ waitUntil: new Date(dueAt) }).performLater("soon");
    await eventually(() => expect(ran).toHaveLength(1));
    expect(ran[0]![0]).toBe("soon");
    expect(ran[0]![1]).toBeGreaterThanOrEqual(dueAt - 5);
  });

  it("is tried again by its rules, and reported once when they run out", async () => {
    const { jobs, reported, logs } = await start(options());
    const [attempts, pauses]: [unknown[][], number[]] = [[], []];
    class ApplicationJob extends jobs.Job {
      static {
        this.retryOn(Error, {
          attempts: 3,
          wait: (executions) => {
            pauses[executions - 1] = executions * 10;
            return `${executions * 10}ms`;
          },
        });
      }
      perform(kind: string, _secret: string) {
        attempts.push([kind, this.executions]);
        if (kind !== "mends" || this.executions < 2) throw kind === "stale" ? new RangeError(kind) : new Error(kind);
      }
    }
    class FlakyJob extends ApplicationJob {
      static {
        this.discardOn(RangeError);
      }
    }
    for (const kind of ["stale", "mends", "broken"]) await FlakyJob.performLater(kind, "hunter2");
    await eventually(() => expect([reported.length, attempts.length]).toEqual([1, 6]));
    expect(attempts.map((each) => each.join()).sort()).toEqual([
      "broken,1",
      "broken,2",
      "broken,3",
      "mends,1",
      "mends,2",
      "stale,1",
    ]);
    expect([reported[0]!.message, pauses]).toEqual(["broken", [10, 20]]);
    expect(JSON.stringify(logs)).not.toContain("hunter2");
  });

  it("keeps a failed query's values out of the log of every attempt", async () => {
    const { jobs, reported, logs } = await start(options());
    class QueryJob extends jobs.Job {
      static {
        this.retryOn(Error, { attempts: 2, wait: "1ms" });
      }
      perform(secret: string) {
        throw Object.assign(new Error(`Failed query: select ?\nparams: ${secret}`), {
          query: "select ?",
          params: [secret],
        });
      }
    }
    await QueryJob.performLater("hunter2");
    await eventually(() => expect(reported).toHaveLength(1));
    expect(logs.filter(({ err }) => err?.message.includes("Failed query"))).toHaveLength(2);
    expect(JSON.stringify(logs)).not.toContain("hunter2");
  });

  it("is not taken for one whose worker died, whatever its error is named", async () => {
    const { jobs, reported } = await start({ ...options(), concurrency: 1 });
    const done = gate();
    class ConvertJob extends jobs.Job {
      perform() {
        if (this.executions === 2) return done.open();
        throw Object.assign(new Error("No converter"), { name: "NotInstalledError" });
      }
    }
    ConvertJob.retryOn(Error, { wait: "1ms" });
    await ConvertJob.performLater();
    await done.opened;
    expect(reported).toEqual([]);
  });

  it("fails at once when its record is gone", async () => {
    const { jobs, Post, reported } = await start(options());
    class IndexJob extends jobs.Job {
      perform(_post: unknown) {}
    }
    await IndexJob.performLater(new Post({ id: 9 }));
    await eventually(() => expect(reported).toEqual([expect.any(DeserializationError)]));
  });

  it("runs beside no more others than allowed, and finishes before the app closes", async () => {
    const { jobs, app } = await start({ ...options(), concurrency: 2 });
    const work = gate();
    const counts = { started: 0, finished: 0 };
    class SlowJob extends jobs.Job {
      async perform() {
        counts.started++;
        await work.opened;
        counts.finished++;
      }
    }
    for (let count = 0; count < 3; count++) await SlowJob.performLater();
    await eventually(() => expect(counts.started).toBe(2));
    const closing = app.close();
    setTimeout(work.open, 100);
    await closing;
    expect(counts.finished).toBe(counts.started);
  });
});

it("runs at shutdown all that is due in the process, and reports what is not", async () => {
  const { jobs, app, reported } = await start({ concurrency: 1 });
  const ran: number[] = [];
  class CountJob extends jobs.Job {
    async perform(count: number) {
      ran.push(count);
      if (count < 3) await CountJob.performLater(count + 1);
    }
  }
  await CountJob.performLater(1);
  await CountJob.set({ wait: "1h" }).performLater(99);
  await app.close();
  expect(ran).toEqual([1, 2, 3]);
  expect(reported.map(({ message }) => message)).toEqual([
    expect.stringContaining("1 of its jobs not done (CountJob)"),
  ]);
});

it("does not let a job that hangs keep the app open", async () => {
  const { jobs, app, reported } = await start({ shutdownTimeout: "50ms" });
  class HungJob extends jobs.Job {
    perform = () => gate().opened;
  }
  await HungJob.performLater();
  await app.close();
  expect(reported).toEqual([expect.any(QueueError)]);
});

it("holds jobs for a test, which sees and runs them", async () => {
  const { jobs } = await start({}, "test");
  class SumJob extends jobs.Job {
    static {
      this.queueAs("sums");
    }
    perform(a: number, b: number) {
      if (b === 0) throw new Error(`attempt ${this.executions}`);
      return a + b;
    }
  }
  await SumJob.set({ wait: "1h" }).performLater(1, 0);
  expect(jobs.enqueued).toEqual([{ name: "SumJob", queue: "sums", args: [1, 0], at: expect.any(Date) }]);
  await expect(jobs.performEnqueued()).rejects.toThrow("attempt 5");
  expect([jobs.enqueued, await SumJob.performNow(1, 2)]).toEqual([[], 3]);
});

it("refuses what it cannot queue", async () => {
  const { jobs, Post } = await start({}, "test");
  class AnyJob extends jobs.Job {
    perform(_value?: unknown) {}
  }
  const circle: unknown[] = [];
  circle.push(circle);
  const refusals = [
    [() => {}, "a function"],
    [new Map(), "an instance of Map"],
    [Number.NaN, "NaN"],
    [new Post(), "not in the database"],
    [circle, "circular"],
    ["x".repeat(1_000_001), "The limit is"],
  ] as const;
  for (const [value, message] of refusals) await expect(AnyJob.performLater(value)).rejects.toThrow(message);
  await expect(AnyJob.set({ wait: 5 } as any).performLater()).rejects.toThrow("must be a duration");
  await expect(AnyJob.set({ delay: "5s" } as any).performLater()).rejects.toThrow('no option "delay"');
  expect(() => createJobs({ url: "localhost" })).toThrow("redis://");
  await expect(jobs.work()).rejects.toThrow("REDIS_URL");
  expect(jobs.enqueued).toEqual([]);
});

it.skipIf(!redisProgram)("fails quickly while Redis is away, and queues again when it is back", async () => {
  const own = await startRedis();
  onTestFinished(own.close);
  await own.stop();
  const { jobs } = await start({ url: own.url });
  const ran: string[] = [];
  class NoteJob extends jobs.Job {
    perform(note: string) {
      ran.push(note);
    }
  }
  await expect(NoteJob.performLater("refused")).rejects.toThrow(QueueError);
  await own.start();
  await vi.waitFor(() => NoteJob.performLater("kept"), 5000);
  await eventually(() => expect(ran).toEqual(["kept"]));
});

it.skipIf(!redisProgram)("closes an idle worker without waiting for a Redis that is away", async () => {
  const own = await startRedis();
  onTestFinished(own.close);
  await own.stop();
  const { app, reported } = await start({ url: own.url, shutdownTimeout: "1h" });
  await eventually(() => expect(reported).not.toEqual([]));
  await expect(app.close()).resolves.toBeUndefined();
});
