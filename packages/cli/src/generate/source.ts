import { specifierOf } from "../project.js";

const WIDEST_LINE = 100;

export const importLine = (file: string, names: string, from: string): string =>
  `import ${names} from "${specifierOf(file, from)}";\n`;

/** Loads the app for its services' sake. */
export const appImportLine = (file: string): string => `import "${specifierOf(file, "config/app.ts")}";\n`;

/** One line for each item, at this indent. */
export const lines = (items: readonly string[], indent: number): string =>
  items.map((item) => `${" ".repeat(indent)}${item}\n`).join("");

/** An object or a list: on one line if that is short, and otherwise one item a line. */
export function literal(brackets: "{}" | "[]", items: readonly string[], indent: number, used = 30): string {
  const [open, close] = brackets;
  const padding = brackets === "{}" && items.length > 0 ? " " : "";
  const short = `${open}${padding}${items.join(", ")}${padding}${close}`;
  if (indent + used + short.length <= WIDEST_LINE) return short;
  return `${open}\n${lines(
    items.map((item) => `${item},`),
    indent + 2,
  )}${" ".repeat(indent)}${close}`;
}
