import { BadRequestError } from "@millrace/http";
import { ArgumentError, describeValue } from "@millrace/support";
import type { SQL, SQLWrapper } from "drizzle-orm";
import { sql } from "drizzle-orm/sql";
import { NO_ROW } from "./conditions.js";

const LONGEST_TEXT = 1000;

/**
 * A condition that a column holds this text, in any case; SQLite knows the cases of ASCII only. Unlike in `like`,
 * `%` and `_` are plain characters. `undefined` matches no row.
 *
 * @example Post.where(contains(posts.title, this.params.getString("q") ?? ""))
 */
export function contains(column: SQLWrapper, text: string | undefined): SQL {
  if (text === undefined) return NO_ROW;
  if (typeof text !== "string") throw new ArgumentError(`contains takes text, not ${describeValue(text)}.`);
  if (text.length > LONGEST_TEXT) throw new BadRequestError(`A search may have ${LONGEST_TEXT} characters at most.`);
  return sql`lower(${column}) like lower(${`%${text.replace(/[!%_]/g, "!$&")}%`}) escape '!'`;
}
