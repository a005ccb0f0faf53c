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

const commentOn = (route: RouteInfo | undefined): string =>
  route ? `    /** \`${route.pattern.replaceAll("*/", "*\\/")}\` */\n` : "";

/** What `routeMembersOf` needs above it. */
export const ROUTE_IMPORTS = `import type { UrlOptions, UrlValue } from "millrace";

type Segment = Exclude<UrlValue, undefined>;
`;

/** Each `xPath` and `xUrl` with its own parameters, as the members of an interface. */
export function routeMembersOf({ table, helperNames }: Routes): string {
  const byName = new Map(table.map((route) => [route.name, route]));
  return helperNames
    .filter((name) => !BUILT_IN.test(name))
    .flatMap((name) => {
      const route = byName.get(name.replace(/(?:Path|Url)$/, ""));
      return signaturesOf(route).map((parameters) => `${commentOn(route)}    ${name}(${parameters}): string;\n`);
    })
    .join("");
}

/** Writes the declarations that type the route helpers in the app's code, and gives their file. */
export function writeRouteTypes(root: string, routes: Routes): string {
  const file = join(root, WORK_FOLDER, "routes.d.ts");
  writeIfChanged(
    file,
    `// Written by millrace from config/routes.ts.
${ROUTE_IMPORTS}
declare module "millrace" {
  interface NamedRoutes {
${routeMembersOf(routes)}  }
}
`,
  );
  return file;
}
