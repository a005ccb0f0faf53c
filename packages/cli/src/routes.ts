import type { RouteInfo } from "@millrace/router";
import { exit, readArguments } from "./command.js";
import { enterRoot, inspectApp } from "./project.js";

const USAGE = `Usage: millrace routes [--grep TEXT]

  -g, --grep TEXT   Print only the routes that hold this text`;

function targetOf({ endpoint }: RouteInfo): string {
  if (endpoint.kind === "action") return `${endpoint.controllerPath}#${endpoint.action}`;
  return endpoint.kind === "redirect" ? endpoint.description : endpoint.isMounted ? "mounted handler" : "handler";
}

function rowOf(route: RouteInfo): string[] {
  const extras = Object.entries({ ...route.defaults, ...route.constraints }).map(
    ([name, value]) => ` ${name}=${value}`,
  );
  return [
    route.name ? `${route.name}Path` : "",
    route.verbs.join("|") || "any",
    route.pattern,
    targetOf(route) + extras.join(""),
  ];
}

export async function run(args: string[]): Promise<void> {
  const { grep = "" } = readArguments(args, USAGE, { grep: { type: "string", short: "g" } }).values;
  const { table } = (await inspectApp(enterRoot())).environment.routes;
  const matching = table.map(rowOf).filter((row) => row.join(" ").toLowerCase().includes(grep.toLowerCase()));
  const rows = [["Helper", "Verb", "Pattern", "Action"], ...matching];
  const widths = rows[0]!.map((_, column) => Math.max(...rows.map((row) => row[column]!.length)));
  const lines = rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]!))
      .join("  ")
      .trimEnd(),
  );
  console.log(matching.length === 0 ? "No route matches." : lines.join("\n"));
  await exit(0);
}
