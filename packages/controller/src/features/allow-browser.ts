import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type { ControllerClass } from "@millrace/router";
import { ArgumentError, decodeText, describeValue } from "@millrace/support";
import type Bowser from "bowser";
import { LRUCache } from "lru-cache";
import { recordBody } from "../answers/answers.js";
import { type Callback, declareGuard } from "../chain/callbacks.js";
import {
  assertNameOrFunction,
  assertOptions,
  FILTER_OPTIONS,
  type FilterOptions,
  toFilter,
} from "../definition/filters.js";

/** By bowser's names for them. */
const BROWSERS = {
  Chrome: "chrome",
  Chromium: "chrome",
  "Microsoft Edge": "edge",
  Firefox: "firefox",
  "Internet Explorer": "ie",
  Opera: "opera",
  Safari: "safari",
} as const;

/** The oldest version of each browser that may come in, or `false` for none. A browser that is not named may. */
export type BrowserVersions = { readonly [Name in (typeof BROWSERS)[keyof typeof BROWSERS]]?: number | string | false };

/** The options of `allowBrowser`. */
export interface AllowBrowserOptions<C = object> extends FilterOptions<C> {
  /** `"modern"` is Safari 17.2, Chrome 120, Firefox 121 and Opera 106, and no Internet Explorer. */
  versions: "modern" | BrowserVersions;
  /** Answers an older browser. By default it gets a 406, with `public/406-unsupported-browser.html` if there is one. */
  block?: Callback<C> | undefined;
}

const MODERN: BrowserVersions = { safari: 17.2, chrome: 120, firefox: 121, opera: 106, ie: false };
const OPTIONS: ReadonlySet<string> = new Set([...FILTER_OPTIONS, "versions", "block"]);
const BUILT_IN_PAGE =
  '<!DOCTYPE html>\n<html lang="en"><meta charset="utf-8"><title>Unsupported browser (406)</title>' +
  "<h1>This browser is too old for this site</h1><p>Update it, or use another.</p></html>\n";
/** Real ones are far shorter, and parsing a long one is slow. */
const LONGEST_USER_AGENT = 512;

function checkedVersions(versions: AllowBrowserOptions["versions"]): BrowserVersions {
  if (versions === "modern") return MODERN;
  assertOptions(versions, new Set(Object.values(BROWSERS)), `allowBrowser's versions, unless it is "modern",`);
  for (const [name, version] of Object.entries(versions)) {
    if (version === false || /^\d+(?:\.\d+)*$/.test(String(version))) continue;
    throw new ArgumentError(
      `allowBrowser's ${name} must be a version such as 17.2, or false, not ${describeValue(version)}.`,
    );
  }
  return versions;
}

function isOlder(version: string, oldest: string): boolean {
  const parts = version.split(".");
  const differences = oldest.split(".").map((part, index) => Number(parts[index] ?? 0) - Number(part));
  return (differences.find((difference) => difference !== 0) ?? 0) < 0;
}

function isRefused(userAgent: string, versions: BrowserVersions): boolean {
  const bowser = createRequire(import.meta.url)("bowser") as typeof Bowser;
  const { browser, platform } = bowser.parse(userAgent);
  const name = BROWSERS[browser.name as keyof typeof BROWSERS];
  if (
    name === undefined ||
    !browser.version ||
    platform.type === "bot" ||
    /bot\b|crawl|spider|lighthouse/i.test(userAgent)
  )
    return false;
  const oldest = versions[name] ?? (name === "edge" ? versions.chrome : undefined);
  return oldest === false || (oldest !== undefined && isOlder(browser.version, String(oldest)));
}

function pageIn(root: string): string {
  try {
    return decodeText(readFileSync(join(root, "public/406-unsupported-browser.html")));
  } catch {
    return BUILT_IN_PAGE;
  }
}

export function declareAllowedBrowsers(owner: ControllerClass, options: AllowBrowserOptions<never>): void {
  const filter = toFilter(options, "allowBrowser", OPTIONS);
  const versions = checkedVersions(options.versions);
  if (options.block !== undefined) assertNameOrFunction(options.block, "allowBrowser's block");
  const refusals = new LRUCache<string, boolean, unknown>({
    max: 1000,
    memoMethod: (agent) => isRefused(agent, versions),
  });
  declareGuard(owner, filter, (members) => {
    const block = options.block && members.callable(options.block, "allowBrowser");
    return (context) => {
      const { userAgent } = context.request;
      if (!userAgent || !refusals.memo(userAgent.slice(0, LONGEST_USER_AGENT))) return;
      if (block) return block(context.controller);
      context.response.status = 406;
      context.response.noStore();
      return recordBody(context, pageIn(context.environment.root), "html");
    };
  });
}
