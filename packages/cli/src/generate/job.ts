import { CommandError } from "../command.js";
import { kebab, pascal, segmentsOf } from "./names.js";
import type { Plan } from "./plan.js";
import { APPLICATION_JOB, addJobs } from "./services.js";
import { appImportLine, importLine } from "./source.js";

export function planJob(plan: Plan, [name, ...others]: readonly string[]): void {
  const path = segmentsOf(name?.replace(/(?<=\w)[_-]?Job$/, ""), "job Cleanup").join("/");
  if (others.length > 0)
    throw new CommandError("The job generator takes one name, as in: millrace generate job Cleanup");
  if (path === "application" || path === "mail_delivery")
    throw new CommandError(`"${name}" is taken. Choose another name.`);
  const job = `${pascal(path)}Job`;
  const file = `app/jobs/${kebab(path)}-job.ts`;
  const test = `tests/jobs/${kebab(path)}-job.test.ts`;
  addJobs(plan);
  plan.add(
    file,
    `${importLine(file, "{ ApplicationJob }", APPLICATION_JOB)}
export class ${job} extends ApplicationJob {
  async perform(): Promise<void> {
    this.logger.info("Edit ${file} to give this job its work.");
  }
}
`,
  );
  plan.add(
    test,
    `import { expect, test } from "vitest";
${importLine(test, "{ jobs }", APPLICATION_JOB)}${importLine(test, `{ ${job} }`, file)}${appImportLine(test)}
test("is queued, and runs", async () => {
  await ${job}.performLater();
  expect(jobs.enqueued).toMatchObject([{ name: "${job}" }]);

  await expect(jobs.performEnqueued()).resolves.toBeUndefined();
});
`,
  );
}
