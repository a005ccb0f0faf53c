import { spawnSync } from "node:child_process";
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { didYouMean, toError } from "@millrace/support";
import { CommandError, readArguments } from "../command.js";
import { binOf, enterRoot, WORK_FOLDER } from "../project.js";
import { planAuthentication } from "./authentication.js";
import { planController } from "./controller.js";
import { FIELD_TYPES } from "./fields.js";
import { planJob } from "./job.js";
import { planMailer } from "./mailer.js";
import { Plan } from "./plan.js";
import { planModel, planScaffold } from "./resources.js";
import { planLive } from "./services.js";

const GENERATORS: Readonly<Record<string, (plan: Plan, words: readonly string[]) => void>> = {
  scaffold: planScaffold,
  model: planModel,
  controller: planController,
  authentication: planAuthentication,
  mailer: planMailer,
  job: planJob,
  live: planLive,
};

const USAGE = `Usage: millrace generate <generator> [--force]

  scaffold Post title content:text published:boolean
  scaffold Product name price:decimal photo:attachment
  model Comment body:text post:references
  model Ticket owner:references:User assignee:references:User:optional
  controller Pages about contact
  authentication
  mailer User welcome
  job Cleanup
  live

Types of field: ${FIELD_TYPES.join(", ")}.

  -f, --force   Replace files that exist`;

/** Has drizzle-kit write the migration, and says what is left to do. */
function generateMigration(root: string, name: string): string {
  const list = (): string[] => readdirSync(join(root, "db", "migrations")).filter((file) => file.endsWith(".sql"));
  try {
    const before = list();
    const args = [binOf(root, "drizzle-kit", "drizzle-kit"), "generate", "--name", name];
    const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: root, encoding: "utf8" });
    const written = list().find((file) => !before.includes(file));
    if (written) console.log(`${"create".padStart(10)}  db/migrations/${written}`);
    else if (!stdout.includes("No schema changes")) throw new CommandError(stderr.trim() || stdout.trim());
    return 'Run "npm run db:migrate" to bring the database up to date.';
  } catch (thrown) {
    return `The migration was not written: ${toError(thrown).message}\nThen run "npm run db:generate" and "npm run db:migrate".`;
  }
}

export async function run(args: string[]): Promise<void> {
  const { values, words } = readArguments(args, USAGE, { force: { type: "boolean", short: "f" } }, true);
  const [name, ...rest] = words;
  if (name === undefined) return console.log(USAGE);
  if (!Object.hasOwn(GENERATORS, name))
    throw new CommandError(`There is no generator "${name}".${didYouMean(name, Object.keys(GENERATORS))}\n\n${USAGE}`);
  const plan = new Plan(enterRoot());
  GENERATORS[name]!(plan, rest);
  plan.apply(values.force ?? false);
  // Without these, an editor accepts any route helper until dev, check or build writes them afresh.
  rmSync(join(plan.root, WORK_FOLDER, "routes.d.ts"), { force: true });
  const notes = [...(plan.migration ? [generateMigration(plan.root, plan.migration)] : []), ...plan.notes];
  if (notes.length > 0) console.log(`\n${notes.join("\n")}`);
}
