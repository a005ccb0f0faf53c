import { ArgumentError, describeValue } from "@millrace/support";
import { TransactionRollbackError } from "drizzle-orm/errors";
import { Connection } from "./connection.js";
import type { TransactionConfig } from "./driver.js";
import { modesOf, postgresDriver } from "./postgres.js";
import { QueryError } from "./query-error.js";
import { sqliteDriver } from "./sqlite.js";
import type { Transaction } from "./transaction.js";

/** What `drizzle()` gives, for libSQL or for a node-postgres pool. */
export interface DrizzleDatabase {
  /** The driver's client. */
  readonly $client: object;
}

interface PreparedQuery {
  queryWithCache(...args: unknown[]): Promise<unknown>;
}

/** The parts of Drizzle's session that are replaced. */
interface Session {
  client: object;
  prepareQuery(...args: unknown[]): PreparedQuery;
  transaction(work: (tx: object) => unknown, config?: TransactionConfig): Promise<unknown>;
}

const connections = new WeakMap<object, Connection>();

/** Drizzle wraps a failure in an error that lists the bound values. */
function unwrapFailures(session: Session): void {
  const { prepareQuery } = session;
  const unwrap = (error: Error): never => {
    throw error.cause instanceof Error && "params" in error ? error.cause : error;
  };
  session.prepareQuery = function (...args) {
    const prepared = prepareQuery.apply(this, args);
    const { queryWithCache } = prepared;
    prepared.queryWithCache = (...rest) => queryWithCache.apply(prepared, rest).catch(unwrap);
    return prepared;
  };
}

/** Sends a session's statements through the connection. A `tx` stays in its transaction wherever it is called from. */
function route(db: object, session: Session, connection: Connection, own?: Transaction): Session {
  const within = (): Transaction | undefined => {
    const { current } = connection;
    return own && (current?.link.target !== own.link.target || !own.isOpen) ? (own.innermostOpen ?? own) : current;
  };
  session.client = connection.driver.clientFor((text, values, run) => {
    const transaction = within();
    if (transaction?.isOpen !== false) return connection.send(text, values, run, transaction);
    return Promise.reject(new QueryError(new Error("This tx was used after its transaction had ended"), text, []));
  });
  session.transaction = (work, config) =>
    connection.transaction(
      (transaction) =>
        work(
          Object.assign(Object.create(db), {
            session: route(db, Object.create(session), connection, transaction),
            setTransaction: (modes: TransactionConfig) => transaction.link.script(`set transaction ${modesOf(modes)}`),
            rollback(): never {
              throw new TransactionRollbackError();
            },
          }),
        ),
      config,
      within(),
    );
  return session;
}

/** From the first call on, every statement of `db` joins the transaction around its caller. */
export function connectionOf(db: DrizzleDatabase): Connection {
  const known = connections.get(db);
  if (known) return known;
  const { $client: client, session } = Object(db) as DrizzleDatabase & { session?: Session };
  const isSqlite = "executeMultiple" in Object(client);
  if (!session || !(isSqlite || "totalCount" in Object(client))) {
    throw new ArgumentError(
      `Expected what drizzle() gives for libSQL or for a node-postgres pool, not ${describeValue(client ?? db)}.`,
    );
  }
  const onLost = (error: Error): void => connection.report(error, "An idle database connection was lost");
  const connection = new Connection(isSqlite ? sqliteDriver(client) : postgresDriver(client, onLost));
  unwrapFailures(session);
  route(db, session, connection);
  connections.set(db, connection);
  return connection;
}
