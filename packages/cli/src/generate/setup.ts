import { allNodes, parseModule } from "@millrace/view/analysis";
import { templateFiles } from "../templates.js";
import { type Plan, withImport } from "./plan.js";
import { importLine } from "./source.js";

const APP = "config/app.ts";

/** Adds the packages that the app lacks to its package.json, and tells the user to install them. */
export function addDependencies(plan: Plan, versions: Readonly<Record<string, string>>): void {
  const change = (source: string): string | undefined => {
    const manifest = JSON.parse(source);
    const missing = Object.entries(versions).filter(([name]) => !manifest.dependencies?.[name]);
    if (missing.length === 0) return source;
    const all = [...Object.entries(manifest.dependencies ?? {}), ...missing];
    manifest.dependencies = Object.fromEntries(all.sort(([a], [b]) => a.localeCompare(b, "en")));
    plan.notes.push(`Run "npm install" to get ${missing.map(([name]) => name).join(" and ")}.`);
    return `${JSON.stringify(manifest, null, /^[ \t]+/m.exec(source)?.[0] ?? 2)}\n`;
  };
  plan.edit("package.json", change, `Run "npm install ${Object.keys(versions).join(" ")}".`);
}

function withService(source: string, name: string): string | undefined {
  const call = allNodes(parseModule(source).program).find(
    (node) => node.type === "CallExpression" && node.callee.type === "Identifier" && node.callee.name === "createApp",
  );
  const options = call?.type === "CallExpression" ? call.arguments[0] : undefined;
  if (options?.type !== "ObjectExpression" || options.properties.length === 0) return undefined;
  const insert = (at: number, text: string): string => source.slice(0, at) + text + source.slice(at);
  const services = options.properties.find(
    (each) => each.type === "Property" && /^["']?services["']?$/.test(source.slice(each.key.start, each.key.end)),
  );
  if (!services) {
    const last = options.properties.at(-1)!;
    const gap = /\s*$/.exec(source.slice(0, last.start))![0];
    // A spread might hold services of its own, which these would replace.
    return options.properties.some(({ type }) => type !== "Property")
      ? undefined
      : insert(last.end, `,${gap}services: [${name}]`);
  }
  if (services.type !== "Property" || services.value.type !== "ArrayExpression") return undefined;
  const { elements, start } = services.value;
  if (elements.some((each) => each?.type === "Identifier" && each.name === name)) return source;
  return elements.length === 0 ? insert(start + 1, name) : insert(elements.at(-1)!.end, `, ${name}`);
}

/** Lists the export `name` of `file` in the app's services. If the app has no such file, `source` becomes it. */
export function addService(plan: Plan, name: string, file: string, source?: string): void {
  if (source !== undefined && !plan.has(file)) plan.add(file, source);
  const line = importLine(APP, `{ ${name} }`, file);
  const change = (text: string): string | undefined => {
    const listed = withService(text, name);
    return listed === undefined || listed === text ? listed : withImport(listed, line);
  };
  plan.edit(APP, change, `Add ${name} to createApp's services, with: ${line.trim()}`);
}

/** Adds a file of a new app to one that was made before there was such a file. */
export function addMissing(plan: Plan, layer: string, path: string): void {
  if (!plan.has(path)) plan.add(path, templateFiles(layer).get(path)!);
}

export const VISITOR = "tests/visitor.ts";

/** Generated tests get their browser from one file, so that authentication has one place to sign it in. */
export function visitorImport(plan: Plan, test: string): string {
  addMissing(plan, "base", VISITOR);
  return importLine(test, "{ newVisitor }", VISITOR);
}

/** Whether the app began with records, or has moved its database to them. */
export const hasOwnDatabaseService = (plan: Plan): boolean => /\bcreateDatabase\(db\b/.test(plan.read("db/index.ts"));

const DATABASE = `import { createDatabase } from "millrace/records";
import { db } from "../db/index.js";

export const database = createDatabase(db);
`;

/** What a model needs, which an app from before records does not have. */
export function addRecords(plan: Plan): void {
  addMissing(plan, "database", "app/models/application-record.ts");
  if (hasOwnDatabaseService(plan)) addService(plan, "database", "db/index.ts");
  else addService(plan, "database", "config/database.ts", DATABASE);
}

const STORAGE = `import { createStorage } from "millrace/storage";

// Files are kept under storage/. With several machines, pass { store: s3Store({ bucket }) }.
export const storage = createStorage();
`;

export function addStorage(plan: Plan): void {
  addDependencies(plan, { "file-type": "^21.0.0" });
  addService(plan, "storage", "config/storage.ts", STORAGE);
}
