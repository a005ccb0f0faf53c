import { CommandError } from "../command.js";
import { templateFiles } from "../templates.js";
import { type Plan, withImport } from "./plan.js";
import { addDependencies, addMissing, addService } from "./setup.js";
import { importLine } from "./source.js";

export const APPLICATION_JOB = "app/jobs/application-job.ts";
export const APPLICATION_MAILER = "app/mailers/application-mailer.ts";

const TEST_SETUP = "tests/setup.ts";

/** Adds what the app lacks of a service's files, lists it in the app, and has each test begin with it empty. */
function addLayer(plan: Plan, name: string, file: string, clear: string): void {
  for (const path of templateFiles(name).keys()) addMissing(plan, name, path);
  addService(plan, name, file);
  if (!plan.has(TEST_SETUP)) return;
  const call = `beforeEach(${name}.${clear});\n`;
  const change = (source: string): string | undefined => {
    if (source.includes(`${name}.${clear}`)) return source;
    return /\bbeforeEach\b/.test(source)
      ? withImport(source, importLine(TEST_SETUP, `{ ${name} }`, file)) + call
      : undefined;
  };
  plan.edit(TEST_SETUP, change, `Add ${call.trim()} to it.`);
}

export function addJobs(plan: Plan): void {
  addLayer(plan, "jobs", APPLICATION_JOB, "clearEnqueued");
}

export function addMail(plan: Plan): void {
  addJobs(plan);
  addDependencies(plan, { nodemailer: "^10.6.7" });
  if (!plan.has(APPLICATION_MAILER))
    plan.notes.push("To send mail in production, set SMTP_URL, APP_URL and MAIL_FROM.");
  addLayer(plan, "mail", APPLICATION_MAILER, "clearDeliveries");
}

export function planLive(plan: Plan, words: readonly string[]): void {
  if (words.length > 0) throw new CommandError("The live generator takes no name or field.");
  addLayer(plan, "live", "config/live.ts", "clearBroadcasts");
  const script = ["ts", "js"].map((extension) => `app/assets/application.${extension}`).find((file) => plan.has(file));
  const line = 'import "millrace/client";\n';
  const change = (source: string): string =>
    source.includes("millrace/client") ? source : `${source.trimEnd()}\n${line}`;
  plan.edit(script ?? "app/assets/application.js", change, `Add this below the import of Turbo: ${line.trim()}`);
  plan.notes.push("Follow a stream with turboStreamFrom in a template, and broadcast with live from config/live.ts.");
}
