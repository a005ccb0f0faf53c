import { type Channel, channel } from "node:diagnostics_channel";
import type { ServiceHost } from "@millrace/app";
import { MillraceError, toError, transactionScope } from "@millrace/support";
import { committing, type Dialect, type Driver, type Link, type TransactionConfig } from "./driver.js";
import { abridged, assertNoNul, QueryError } from "./query-error.js";
import { Transaction } from "./transaction.js";
import { Turns } from "./turns.js";

/** The message on the `millrace.query` diagnostics channel, sent when a statement has ended. */
export interface QueryTrace {
  /** The statement, with placeholders in the place of its values. */
  readonly sql: string;
  /** Which kind of database ran it. */
  readonly dialect: Dialect;
  /** When it was sent, by `performance.now()`. */
  readonly startedAt: number;
  /** How long it took. */
  readonly durationMs: number;
  /** Why it failed, if it did. */
  readonly error: QueryError | undefined;
}

/** What one request, or all the code outside requests, has asked of the database. */
export interface Usage {
  queries: number;
  durationMs: number;
  /** Changes with each write and rollback, so that what was loaded before it is known to be old. */
  version: object;
}

const queryChannel: Channel = channel("millrace.query");

const isRead = (text: string): boolean =>
  /^[\s(]*(?:select|explain|values)\b/i.test(text) ||
  (/^\s*with\b/i.test(text) && !/\b(?:insert|update|delete|replace)\b/i.test(text));

/** One database: sends each statement to the right transaction, in its turn, and accounts for it. */
export class Connection {
  readonly driver: Driver;
  host: ServiceHost | undefined;
  /** SQLite has one writer at a time. */
  readonly #turns: Turns | undefined;
  readonly #usages = new WeakMap<object, Usage>();

  constructor(driver: Driver) {
    this.driver = driver;
    this.#turns = driver.dialect === "sqlite" ? new Turns() : undefined;
  }

  get current(): Transaction | undefined {
    return Transaction.current(this);
  }

  usageOf(request: object = this.host?.currentRequest()?.request ?? this): Usage {
    let usage = this.#usages.get(request);
    if (!usage) {
      usage = { queries: 0, durationMs: 0, version: {} };
      this.#usages.set(request, usage);
    }
    return usage;
  }

  report(error: Error, message: string): void {
    if (this.host) this.host.reportError(error, message);
    else process.emitWarning(`${message}: ${error.message}`);
  }

  async send<Result>(
    text: string,
    values: readonly unknown[],
    run: (target: never) => Promise<Result>,
    within: Transaction | undefined = this.current,
  ): Promise<Result> {
    const attempt = (transaction: Transaction | undefined): Promise<Result> =>
      this.#measure(text, values, () => run((transaction?.link.target ?? this.driver.pool) as never));
    if (isRead(text)) {
      return attempt(within).catch((error: QueryError) => {
        // A database in memory has one connection, which a transaction may be holding.
        if (error.code !== "TRANSACTION_ACTIVE" || !this.#turns) throw error;
        return this.#turns.run(() => attempt(undefined));
      });
    }
    try {
      return await this.#inTurn(within, attempt);
    } finally {
      this.usageOf().version = {};
    }
  }

  /** Inside another transaction it is a savepoint, so a failure undoes only its own work. */
  async transaction<Result>(
    work: (transaction: Transaction) => Result | PromiseLike<Result>,
    config?: TransactionConfig,
    within: Transaction | undefined = this.current,
  ): Promise<Result> {
    let started: Transaction | undefined;
    let result: Result;
    try {
      result = await this.#inTurn(within, async (parent) => {
        const link = await (parent
          ? this.#savepoint(parent)
          : this.#measure("begin", [], () => this.driver.begin(config)));
        started = new Transaction(this, link, parent);
        return this.#runIn(started, work);
      });
    } catch (error) {
      this.usageOf().version = {};
      await started?.settle().catch((thrown: unknown) => this.report(toError(thrown), "Work after a rollback failed"));
      throw error;
    }
    await started!.settle();
    return result;
  }

  /** Runs `work` in a transaction that no other migrator shares, in this process or another. */
  exclusively<Result>(work: (link: Link) => Promise<Result>): Promise<Result> {
    return this.#inTurn(undefined, async () => {
      const link = await this.driver.beginMigration();
      return committing(link, () => work(link));
    });
  }

  /** A transaction may commit while a write waits, and the write then belongs to the one around it, or to none. */
  async #inTurn<Result>(
    within: Transaction | undefined,
    work: (within: Transaction | undefined) => Promise<Result>,
  ): Promise<Result> {
    const turns = within ? within.turns : this.#turns;
    await turns?.take();
    try {
      if (Transaction.isAbandoned(this))
        throw new MillraceError("The transaction that began this write was rolled back.");
      if (within?.innermostOpen === within) return await work(within);
    } finally {
      turns?.pass();
    }
    return this.#inTurn(within?.innermostOpen, work);
  }

  async #runIn<Result>(
    transaction: Transaction,
    work: (transaction: Transaction) => Result | PromiseLike<Result>,
  ): Promise<Result> {
    const { link, parent, turns } = transaction;
    const end = (verb: "commit" | "rollback"): Promise<void> =>
      turns.run(async () => {
        await (parent ? link[verb]() : this.#measure(verb, [], () => link[verb]()));
        transaction.end(verb === "commit");
      });
    try {
      // Awaited inside the scope, since a query that `work` returns starts only then.
      const result = await transactionScope.run(transaction, async () => await work(transaction));
      await end("commit");
      return result;
    } catch (error) {
      await end("rollback");
      throw error;
    }
  }

  async #savepoint({ link, depth }: Transaction): Promise<Link> {
    const name = `savepoint millrace_${depth + 1}`;
    const run = (text: string): Promise<void> => this.#measure(text, [], () => link.script(text));
    await run(name);
    return {
      ...link,
      commit: () => run(`release ${name}`),
      // If this fails the whole transaction is lost, and its commit says so.
      rollback: () => run(`rollback to ${name}; release ${name}`).catch(() => {}),
    };
  }

  async #measure<Result>(sql: string, values: readonly unknown[], run: () => Promise<Result>): Promise<Result> {
    const startedAt = performance.now();
    let error: QueryError | undefined;
    try {
      assertNoNul(values);
      return await run();
    } catch (thrown) {
      error = new QueryError(thrown, sql, values);
      throw error;
    } finally {
      this.#account({ sql, dialect: this.driver.dialect, startedAt, durationMs: performance.now() - startedAt, error });
    }
  }

  #account(trace: QueryTrace): void {
    const usage = this.usageOf();
    usage.queries++;
    usage.durationMs += trace.durationMs;
    queryChannel.publish(trace);
    const { host } = this;
    const level = host?.env === "development" ? "info" : "debug";
    if (!host?.logger.isLevelEnabled(level)) return;
    const { logger } = host.currentRequest() ?? host;
    logger[level]({ queryMs: Math.round(trace.durationMs * 10) / 10 }, abridged(trace.sql));
  }
}
