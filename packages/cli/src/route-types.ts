import { join } from "node:path";
import type { RouteInfo, Routes } from "@millrace/router";
import { WORK_FOLDER, writeIfChanged } from "./project.js";

const BUILT_IN = /^(?:urlFor|pathFor|(?:new|edit)?polymorphic(?:Path|Url))$/i;

function signaturesOf(route: RouteInfo | undefined): string[] {
  if (route === undefined) return ["...args: UrlValue[]"];
  // A locale usually comes from defaultUrlOptions.
  const needed = route.requiredSegments.filter((name) => name !== "locale" && !(name in route.defaults));
  const optional = route.segments.filter((name) => name !== "format" && !needed.includes(name));
  const positional = [...needed.map((name) => `$${name}: Segment`), ...optional.map((name) => `$${name}?: UrlValue`)];
  const inOrder = [...positional, "options?: UrlOptions"].join(", ");
  if (needed.length < 2) return [inOrder];
  return [`options: UrlOptions & Record<${needed.map((name) => JSON.stringify(name)).join(" | ")}, Segment>`, inOrder];
}

/** Writes the declarations that give each `xPath` and `xUrl` its own parameters, and gives their file. */
export function writeRouteTypes(root: string, { table, helperNames }: Routes): string {
  const byName = new Map(table.map((route) => [route.name, route]));
  const members = helperNames
    .filter((name) => !BUILT_IN.test(name))
    .flatMap((name) =>
      signaturesOf(byName.get(name.replace(/(?:Path|Url)$/, ""))).map(
        (parameters) => `    ${name}(${parameters}): string;\n`,
      ),
    );
  const file = join(root, WORK_FOLDER, "routes.d.ts");
  writeIfChanged(
    file,
    `// Written by millrace from config/routes.ts.
import type { UrlOptions, UrlValue } from "millrace";

type Segment = Exclude<UrlValue, undefined>;

declare module "millrace" {
  interface NamedRoutes {
${members.join("")}  }
}
`,
  );
  return file;
}
