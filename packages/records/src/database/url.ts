import { mkdirSync } from "node:fs";
import { userInfo } from "node:os";
import { dirname } from "node:path";
import { ArgumentError, assertKnownOptions, MillraceError } from "@millrace/support";

/** Where each environment's database is, when no variable says. */
export interface DatabaseUrls {
  /** Used unless `DATABASE_URL` is set. */
  readonly development?: string;
  /** Used unless `TEST_DATABASE_URL` is set. Tests empty their database, so they never use `DATABASE_URL`'s. */
  readonly test?: string;
  /** Used unless `DATABASE_URL` is set. */
  readonly production?: string;
}

const ENVIRONMENTS: ReadonlySet<string> = new Set(["development", "test", "production"]);

const isPostgres = (url: string | undefined): url is string => /^postgres(?:ql)?:\/\//.test(url ?? "");

/** The message of Node's own error would hold the password. */
function parsed(url: string): URL {
  if (URL.canParse(url)) return new URL(url);
  throw new ArgumentError("The database's URL is not valid. Percent-encode any / ? # or @ in its password.");
}

function testUrlBeside(url: string | undefined): string | undefined {
  if (!isPostgres(url)) return undefined;
  const beside = parsed(url);
  beside.pathname += "_test";
  return beside.href;
}

/**
 * The URL of the database for `NODE_ENV`. It makes the folder of an SQLite file. Where `DATABASE_URL` names a
 * PostgreSQL database, tests use the one with `_test` after that name.
 *
 * @example const db = drizzle(databaseUrl({ development: "file:storage/development.sqlite" }));
 */
export function databaseUrl(urls: DatabaseUrls): string {
  assertKnownOptions(urls, ENVIRONMENTS, "databaseUrl");
  const { DATABASE_URL, TEST_DATABASE_URL, NODE_ENV, PGUSER } = process.env;
  const env = NODE_ENV || "development";
  const given = env === "test" ? TEST_DATABASE_URL || testUrlBeside(DATABASE_URL) : DATABASE_URL;
  const url = given || (ENVIRONMENTS.has(env) ? urls[env as keyof DatabaseUrls] : undefined);
  if (!url)
    throw new MillraceError(`There is no database for ${env}. Set ${env === "test" ? "TEST_" : ""}DATABASE_URL.`);
  if (url.startsWith("file:"))
    mkdirSync(dirname(decodeURI(url.replace(/^file:(?:\/\/[^/]*)?|\?.*$/g, ""))), { recursive: true });
  if (!isPostgres(url) || PGUSER || /^[^/]*\/\/[^/]*@|[?&]user=/.test(url)) return url;
  // pg takes the user from a variable that a service or a container often lacks.
  const named = parsed(url);
  named.searchParams.set("user", userInfo().username);
  return named.href;
}
