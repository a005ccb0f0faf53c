import { MillraceError, toError } from "@millrace/support";

/** The kind of constraint that refused a statement. */
export type Violation = "unique" | "foreignKey" | "notNull" | "check";

/** What pg and libSQL add to an error. */
interface DriverError extends Error {
  readonly code?: string;
  readonly extendedCode?: string;
  readonly constraint?: string;
  readonly column?: string;
  readonly detail?: string;
}

const VIOLATIONS: Readonly<Record<string, Violation>> = {
  "23001": "foreignKey",
  "23502": "notNull",
  "23503": "foreignKey",
  "23505": "unique",
  "23514": "check",
  SQLITE_CONSTRAINT_CHECK: "check",
  SQLITE_CONSTRAINT_FOREIGNKEY: "foreignKey",
  SQLITE_CONSTRAINT_NOTNULL: "notNull",
  SQLITE_CONSTRAINT_PRIMARYKEY: "unique",
  SQLITE_CONSTRAINT_UNIQUE: "unique",
};

/** PostgreSQL's codes for a NUL in text and in JSON. */
const NUL_CODES: ReadonlySet<string | undefined> = new Set(["22021", "22P05"]);
/** PostgreSQL's codes for a missing column and a missing table, and SQLite's words. */
const LACKING = /^42(?:703|P01) |no such (?:column|table)|has no column named/;
const MIGRATE = '\nIf the schema has changed, run "npm run db:generate" and then migrate the database.';
const FILTERED = "[FILTERED]";
const LONGEST_STATEMENT = 2000;

export const abridged = (statement: string): string =>
  statement.length > LONGEST_STATEMENT ? `${statement.slice(0, LONGEST_STATEMENT)}…` : statement;

function withoutValues({ message, code }: DriverError, values: readonly unknown[]): string {
  // PostgreSQL quotes the value in a data exception, and it may have come from a row.
  let text = code?.startsWith("22") ? message.replace(/".*"/s, FILTERED) : message;
  for (const value of values) {
    const shown = typeof value === "object" ? "" : String(value);
    if (shown.length > 2) text = text.replaceAll(shown, FILTERED);
  }
  return text;
}

function columnsOf({ column, detail, message }: DriverError): string[] {
  if (column) return [column];
  if (detail) return /\((.*?)\)=\(/s.exec(detail)?.[1]?.match(/[\p{L}\d_]+/gu) ?? [];
  return message.match(/(?<=\.)[\p{L}\d_]+/gu) ?? [];
}

/** A statement failed. Unlike the driver's error, this holds no bound value and no value from a row. */
export class QueryError extends MillraceError {
  /** 400 for text with a NUL in it, which only a visitor sends, and otherwise 500. */
  override readonly status: number;
  /** The statement, with its placeholders. */
  readonly query: string;
  /** The database's code, such as `"23505"` or `"SQLITE_CONSTRAINT"`. */
  readonly code: string | undefined;
  /** The kind of constraint that refused the statement, if one did. */
  readonly violation: Violation | undefined;
  /** The name of that constraint, where the database gives it. */
  readonly constraint: string | undefined;
  /** The columns of that constraint, where the database gives them. */
  readonly columns: readonly string[];

  /** @internal */
  constructor(thrown: unknown, query: string, values: readonly unknown[]) {
    const error: DriverError = toError(thrown);
    const { code, extendedCode } = error;
    // SQLite reports ON DELETE RESTRICT as a trigger.
    const isRestricted = error.message.endsWith("FOREIGN KEY constraint failed");
    const violation = isRestricted ? "foreignKey" : VIOLATIONS[extendedCode ?? code ?? ""];
    const constraint = error.constraint ?? (violation && /index '(.+)'$/.exec(error.message)?.[1]);
    // These messages name only parts of the schema.
    const reason = violation ? error.message : withoutValues(error, values) || code;
    const cause = Object.assign(new Error(reason), { code, extendedCode, constraint, stack: reason });
    super(`${reason}, in: ${abridged(query)}${LACKING.test(`${code} ${reason}`) ? MIGRATE : ""}`, { cause });
    this.status = NUL_CODES.has(code) ? 400 : 500;
    this.query = abridged(query);
    this.code = code;
    this.violation = violation;
    this.constraint = constraint;
    this.columns = violation ? columnsOf(error) : [];
  }
}

/** PostgreSQL refuses a NUL and SQLite cuts the text at it, so neither is sent one. */
export function assertNoNul(values: readonly unknown[]): void {
  if (!values.some((value) => typeof value === "string" && value.includes("\0"))) return;
  throw Object.assign(new Error("Text for the database cannot hold a NUL character"), { code: "22021" });
}
