import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { launch, MILLRACE, run } from "../support/processes.js";
import { newProject } from "../support/project.js";
import { redisProgram, startRedis } from "../support/redis.js";

const APP = {
  "app/jobs/application-job.ts": `import { createJobs } from "millrace/jobs";
export const jobs = createJobs({ url: process.env.REDIS_URL, stalledAfter: "1s" });
export abstract class ApplicationJob extends jobs.Job {}`,
  "app/models/parcel.ts": `import { Model } from "millrace";
export class Parcel extends Model.with({ id: "integer" }) {
  static find = async (id: number) => new Parcel({ id });
}`,
  "app/jobs/ship-job.ts": `import { writeFileSync } from "node:fs";
import type { Parcel } from "../models/parcel.js";
import { ApplicationJob } from "./application-job.js";
export class ShipJob extends ApplicationJob {
  static { this.queueAs("shipping"); }
  async perform(parcel: Parcel) {
    console.log(\`started \${parcel.id}\`);
    if (process.env.HANG) await new Promise(() => {});
    writeFileSync(\`shipped-\${parcel.id}\`, "");
    console.log("shipped");
  }
}`,
  "config/app.ts": `import { createApp } from "millrace";
import { jobs } from "../app/jobs/application-job.js";
import { routes } from "./routes.js";
export default createApp({ root: new URL("..", import.meta.url), routes, services: [jobs] });`,
  "db/enqueue.ts": `import { ShipJob } from "../app/jobs/ship-job.js";
import { Parcel } from "../app/models/parcel.js";
import app from "../config/app.js";
for (let id = 1; id <= 8; id++) await ShipJob.performLater(new Parcel({ id }));
await app.close();`,
};

it.skipIf(!redisProgram)(
  "loses no job when a worker is killed in the middle of some",
  async () => {
    const [redis, project] = [await startRedis(), newProject()];
    onTestFinished(() => redis.close().then(project.remove));
    project.write(APP);
    expect(await project.millrace("build")).toMatchObject({ code: 0 });
    const env = { REDIS_URL: redis.url };
    await run([process.execPath, "dist/db/enqueue.js"], project.root, env);
    const work = (added: object, ...args: string[]) => {
      const worker = launch([process.execPath, MILLRACE, "work", ...args], project.root, { ...env, ...added });
      onTestFinished(async () => void (await worker.stop("SIGKILL")));
      return worker;
    };

    expect((await work({}, "--queues", "shiping").ended).output).toContain("The queues are: default, shipping.");
    const doomed = work({ HANG: "1" });
    await doomed.until(/(started \d[\s\S]*){5}/);
    await doomed.stop("SIGKILL");

    const next = work({});
    await next.until(/(shipped[\s\S]*){8}/);
    expect(await next.stop()).toMatchObject({ code: 0 });
    expect([1, 2, 3, 4, 5, 6, 7, 8].filter((id) => !existsSync(join(project.root, `shipped-${id}`)))).toEqual([]);
  },
  90_000,
);
