// Fails when a package imports one that is not below it, reaches into another package's files, or has folders that
// import one another in a circle. Imports of types count too, since a reader has to follow them.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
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

/** The two sibling folders between which an import crosses, at whatever depth. A file beside them is in neither. */
function crossingOf(from, to) {
  const [own, other] = [from, to].map((path) =>
    dirname(path)
      .split(sep)
      .filter((part) => part !== "."),
  );
  const depth = own.findIndex((part, at) => part !== other[at]);
  if (depth === -1 || other[depth] === undefined) return undefined;
  return [own, other].map((parts) => parts.slice(0, depth + 1).join("/"));
}

/** `edges` maps a folder to those that it imports, each with one file that does so. Gives the files along a circle. */
function circleIn(edges) {
  const cleared = new Set();
  function walk(folder, trail) {
    const start = trail.findIndex((step) => step.folder === folder);
    if (start !== -1) return trail.slice(start);
    if (cleared.has(folder)) return undefined;
    for (const [next, file] of edges.get(folder) ?? []) {
      const circle = walk(next, [...trail, { folder, next, file }]);
      if (circle) return circle;
    }
    cleared.add(folder);
    return undefined;
  }
  return [...edges.keys()].reduce((found, folder) => found ?? walk(folder, []), undefined);
}

function fail(message) {
  console.error(message);
  process.exitCode = 1;
}

const packages = resolve(process.argv[2] ?? "packages");
for (const name of readdirSync(packages)) {
  const sourceFolder = join(packages, name, "src");
  const edges = new Map();
  for (const path of readdirSync(sourceFolder, { recursive: true }).filter((each) => each.endsWith(".ts"))) {
    const file = join(sourceFolder, path);
    for (const specifier of importsOf(file)) {
      if (!isAllowed(specifier, file, name, sourceFolder))
        fail(`${relative(".", file)} imports ${specifier}, which is not below "${name}".`);
      const [from, to] = (specifier.startsWith(".") && crossingOf(path, join(dirname(path), specifier))) || [];
      if (from) edges.set(from, (edges.get(from) ?? new Map()).set(to, path));
    }
  }
  const circle = circleIn(edges)?.map(({ file, next }) => `${file} imports ${next}/`);
  if (circle) fail(`Folders of "${name}" import one another in a circle: ${circle.join("; ")}.`);
}
