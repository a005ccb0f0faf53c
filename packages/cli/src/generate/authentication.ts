import { CommandError } from "../command.js";
import { templateFiles } from "../templates.js";
import { controllerFile } from "./controller.js";
import { type Plan, withImport } from "./plan.js";
import { addMail } from "./services.js";
import { addRecords, hasOwnDatabaseService, VISITOR } from "./setup.js";
import { type Table, tableSource } from "./table.js";

const TABLES: readonly Table[] = [
  {
    constant: "users",
    name: "users",
    columns: [
      ["emailAddress", 'text("email_address").notNull().unique()'],
      ["passwordDigest", 'text("password_digest").notNull()'],
    ],
  },
  {
    constant: "signIns",
    name: "sign_ins",
    columns: [
      ["userId", 'integer("user_id").notNull().references(() => users.id, { onDelete: "cascade" })'],
      ["tokenDigest", 'text("token_digest").notNull().unique()'],
    ],
  },
];

const STATUS = '<%= render("sessions/status") %>';

const AUTHENTICATION = "app/controllers/authentication.ts";

const optIn = (source: string): string =>
  source
    .replace(/\/\*\* Every page.*/, '/** Protect a controller with `this.beforeAction("requireAuthentication")`. */')
    .replace('    this.beforeAction("requireAuthentication");\n', "")
    .replace('"requireAuthentication", options', '"requireAuthentication", { ...options, raise: false }');

function signTestsIn(plan: Plan, signedIn: string): void {
  if (!plan.has(VISITOR)) return plan.add(VISITOR, signedIn);
  const untouched = [templateFiles("base").get(VISITOR), signedIn];
  plan.edit(
    VISITOR,
    (source) => (untouched.includes(source) ? signedIn : undefined),
    'Have it post to "/session" first.',
  );
}

function extendAuthentication(source: string): string | undefined {
  if (source.includes("extends Authentication")) return source;
  if (!/extends Controller\b/.test(source)) return undefined;
  const extended = source.replace(/extends Controller\b/, "extends Authentication");
  return withImport(extended, 'import { Authentication } from "./authentication.js";\n').replace(
    'import { Controller } from "millrace";\n',
    "",
  );
}

function showStatus(source: string): string | undefined {
  if (source.includes(STATUS)) return source;
  return source.includes("</header>") ? source.replace(/([ \t]*)<\/header>/, `$1  ${STATUS}\n$&`) : undefined;
}

export function planAuthentication(plan: Plan, words: readonly string[]): void {
  const { database } = plan;
  if (words.length > 0) throw new CommandError("The authentication generator takes no name or field.");
  if (database === "none") throw new CommandError("Authentication needs a database, and this app has none.");
  const files = templateFiles("authentication");
  // An older app's pages and tests were written with nothing protected.
  const protectsAll = hasOwnDatabaseService(plan);
  if (protectsAll) signTestsIn(plan, files.get(VISITOR)!);
  else files.set(AUTHENTICATION, optIn(files.get(AUTHENTICATION)!));
  files.delete(VISITOR);
  for (const [path, content] of files) plan.add(path, content);
  addRecords(plan);
  addMail(plan);
  plan.add("db/schema/users.ts", tableSource(database, TABLES));
  plan.migration = "create_users";
  plan.addRoutes(
    ["passwords", "registrations", "sessions"],
    [
      'r.resource("session", SessionsController, { only: ["new", "create", "destroy"] });',
      'r.resource("registration", RegistrationsController, { only: ["new", "create"] });',
      'r.resources("passwords", PasswordsController, { only: ["new", "create", "edit", "update"], param: "token" });',
    ],
  );
  plan.edit(controllerFile("application"), extendAuthentication, "Make its class extend Authentication.");
  plan.edit("app/views/layouts/application.html.ets", showStatus, `Add ${STATUS} where the sign-in link belongs.`);
  plan.notes.push(
    protectsAll
      ? "Every page now needs a sign-in. To open some, add this.allowUnauthenticatedAccess({ only: [...] }) to their controller."
      : 'No page is protected yet. Add this.beforeAction("requireAuthentication") to each controller that needs it.',
  );
}
