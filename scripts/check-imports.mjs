// Fails when a package imports one that is not below it, or reaches into another package's files.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { parseSync } from "oxc-parser";

const LIBRARIES = ["support", "model", "http", "router", "view", "session", "caching"];
const MAY_IMPORT = {
  cli: [...LIBRARIES, "controller", "app", "records", "storage", "jobs", "mail", "live"],
  storage: [...LIBRARIES, "app", "records"],
  mail: [...LIBRARIES, "controller", "app", "jobs"],
  live: [...LIBRARIES, "controller", "app"],
  jobs: [...LIBRARIES, "app"],
  records: [...LIBRARIES, "app"],
  app: [...LIBRARIES, "controller"],
  controller: LIBRARIES,
  caching: ["support", "model", "view", "http"],
  session: ["support", "http"],
  view: ["support", "model"],
  router: ["support", "model"],
  http: ["support"],
  model: ["support"],
  support: [],
  client: [],
};

function importsOf(file) {
  const source = readFileSync(file, "utf8");
  const { staticImports, staticExports, dynamicImports } = parseSync(file, source).module;
  const requests = [...staticImports, ...staticExports.flatMap(({ entries }) => entries), ...dynamicImports];
  return requests.flatMap(({ moduleRequest: at }) => (at ? [source.slice(at.start + 1, at.end - 1)] : []));
}

function isAllowed(specifier, file, name, sourceFolder) {
  if (specifier.startsWith(".")) return !relative(sourceFolder, resolve(dirname(file), specifier)).startsWith("..");
  if (/^millrace(\/|$)/.test(specifier)) return false;
  const target = /^@millrace\/(\w+)/.exec(specifier)?.[1];
  return target === undefined || (MAY_IMPORT[name] ?? []).includes(target);
}

const packages = resolve(process.argv[2] ?? "packages");
for (const name of readdirSync(packages)) {
  const sourceFolder = join(packages, name, "src");
  for (const path of readdirSync(sourceFolder, { recursive: true }).filter((each) => each.endsWith(".ts"))) {
    const file = join(sourceFolder, path);
    for (const specifier of importsOf(file).filter((each) => !isAllowed(each, file, name, sourceFolder))) {
      console.error(`${relative(".", file)} imports ${specifier}, which is not below "${name}".`);
      process.exitCode = 1;
    }
  }
}
