import { type OpenTransaction, transactionScope } from "@millrace/support";
import type { Link } from "./driver.js";
import { Turns } from "./turns.js";

type Work = () => unknown;

/** Runs every piece of work, and then throws the first failure. */
export async function runAll(works: readonly Work[]): Promise<void> {
  const failures: unknown[] = [];
  for (const work of works) {
    try {
      await work();
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
}

/** A transaction, or a savepoint inside `parent`. */
export class Transaction implements OpenTransaction {
  readonly owner: object;
  readonly link: Link;
  readonly parent: Transaction | undefined;
  readonly depth: number;
  /** Savepoints and writes take turns, so that rolling one back undoes no other. */
  readonly turns: Turns = new Turns();
  /** The transaction around this one, which may be another database's. */
  readonly #enclosing = transactionScope.getStore();
  readonly #onCommit: Work[] = [];
  readonly #onRollback: Work[] = [];
  #state: "open" | "committed" | "rolledBack" = "open";

  constructor(owner: object, link: Link, parent: Transaction | undefined) {
    this.owner = owner;
    this.link = link;
    this.parent = parent;
    this.depth = parent ? parent.depth + 1 : 0;
  }

  /** The innermost open transaction of this database around the caller. */
  static current(owner: object): Transaction | undefined {
    for (let each = transactionScope.getStore(); each instanceof Transaction; each = each.#enclosing) {
      if (each.owner === owner && each.isOpen) return each.innermostOpen;
    }
    return undefined;
  }

  /** Whether the caller is left over from a transaction that was rolled back, as a sibling in `Promise.all` is. */
  static isAbandoned(owner: object): boolean {
    for (let each = transactionScope.getStore(); each instanceof Transaction; each = each.#enclosing) {
      if (each.owner === owner && each.#state === "rolledBack") return true;
    }
    return false;
  }

  get innermostOpen(): Transaction | undefined {
    return this.#state === "open" ? this : this.parent?.innermostOpen;
  }

  get isOpen(): boolean {
    return this.innermostOpen !== undefined;
  }

  get isRolledBack(): boolean {
    return this.#state === "rolledBack" || (this.parent?.isRolledBack ?? false);
  }

  afterCommit(work: Work): void {
    if (this.#state === "committed") this.parent?.afterCommit(work);
    else this.#onCommit.push(work);
  }

  /** Runs `work` if this transaction or one around it rolls back. The latest runs first. */
  afterRollback(work: Work): void {
    this.#onRollback.push(work);
  }

  /** No statement joins it from now on. */
  end(isCommitted: boolean): void {
    this.#state = isCommitted ? "committed" : "rolledBack";
    if (!isCommitted || !this.parent) return;
    for (const work of this.#onCommit.splice(0)) this.parent.afterCommit(work);
    for (const work of this.#onRollback.splice(0)) this.parent.afterRollback(work);
  }

  /** Runs what waited for the outcome. */
  settle(): Promise<void> {
    return runAll(this.#state === "committed" ? this.#onCommit : this.#onRollback.toReversed());
  }
}
