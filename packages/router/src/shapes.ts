import { expand, type Token } from "./pattern.js";
import type { Route } from "./route.js";

// A shape is a route's path as find-my-way sees it. Its syntax and matching differ from Rails' in dots, encoding,
// globs and constraints, so a shape leaves those out: it matches every path that its route does, and a few more.

const UNUSUAL = /[^\w/-]/;
const AFTER_A_DOT = /(?<=[^/])\.[^/]*/g;
const EVERY_UNUSUAL = /[^\w/-]/g;

/** A path without what follows a dot in each segment, and with nothing that find-my-way would decode or cut. */
export function outlineOf(path: string): string {
  return UNUSUAL.test(path) ? path.replace(AFTER_A_DOT, "").replace(EVERY_UNUSUAL, "_") : path;
}

/** Stand-ins that encoded text cannot contain. */
const PARAM = "<";
const TAIL = ">";

function markOf(token: Token, route: Route): string {
  if (token.kind === "text") return token.text;
  return token.kind === "glob" || route.constraints.get(token.name)?.canHoldSlash ? TAIL : PARAM;
}

function shapeOf(marked: string): string {
  let shape = "";
  for (const segment of marked.split("/").slice(1)) {
    const outline = segment.replace(AFTER_A_DOT, "");
    if (segment.includes(TAIL)) return `${shape}/*`;
    shape += outline.includes(PARAM) ? "/:segment" : outlineOf(`/${segment}`);
  }
  return shape || "/";
}

export function shapesOf(route: Route): Set<string> {
  const shapes = new Set<string>();
  for (const tokens of expand(route.parts)) {
    const marked = tokens.map((token) => markOf(token, route)).join("");
    shapes.add(shapeOf(marked));
    if (route.isMount) shapes.add(shapeOf(`${marked}/${TAIL}`));
  }
  return shapes;
}
