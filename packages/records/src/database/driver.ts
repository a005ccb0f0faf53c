/** The databases that records work on. */
export type Dialect = "sqlite" | "postgres";

/** PostgreSQL's settings for a transaction, as Drizzle takes them. */
export interface TransactionConfig {
  readonly isolationLevel?: string;
  readonly accessMode?: string;
  readonly deferrable?: boolean;
}

/** One connection with a transaction open on it. Exactly one of `commit` and `rollback` succeeds in freeing it. */
export interface Link {
  /** The driver's own object, to which statements go. */
  readonly target: object;
  /** Runs SQL that has no parameters. It may hold several statements. */
  script(text: string): Promise<void>;
  rows(text: string): Promise<Record<string, unknown>[]>;
  commit(): Promise<void>;
  /** Never fails: a connection that cannot roll back is closed. */
  rollback(): Promise<void>;
}

/** Runs a statement on the pool, or on the transaction around the caller. */
export type Send = <Result>(
  text: string,
  values: readonly unknown[],
  run: (target: never) => Promise<Result>,
) => Promise<Result>;

/** All that differs between the databases. */
export interface Driver {
  readonly dialect: Dialect;
  /** Takes the statements that are in no transaction. */
  readonly pool: object;
  readonly migrationsTable: string;
  /** A stand-in for the driver's client, through which Drizzle reaches `send`. */
  clientFor(send: Send): object;
  begin(config?: TransactionConfig): Promise<Link>;
  /** Begins a transaction that no other migrator shares, in which the table of migrations exists. */
  beginMigration(): Promise<Link>;
  /** Makes the database ready for its first migration. */
  prepare(): Promise<void>;
  /** The rows of the table of migrations, and none if it, or the database, is missing. */
  appliedMigrations(): Promise<Record<string, unknown>[]>;
  /** Deletes every row of the app's tables, in a transaction from `beginMigration`. */
  empty(link: Link): Promise<void>;
  close(): Promise<void>;
}

export const quoted = (name: unknown): string => `"${String(name).replaceAll('"', '""')}"`;

/** Runs `work`, and then ends the link's transaction by its outcome. */
export async function committing<Result>(link: Link, work: () => Promise<Result>): Promise<Result> {
  try {
    const result = await work();
    await link.commit();
    return result;
  } catch (error) {
    await link.rollback();
    throw error;
  }
}
