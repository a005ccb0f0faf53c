import { AsyncLocalStorage } from "node:async_hooks";

/** A database transaction, as those see it who only need to wait for it. */
export interface OpenTransaction {
  /** False once it has ended, when code that it started may still be running. */
  readonly isOpen: boolean;
  /** Whether it, or one around it, was undone. */
  readonly isRolledBack: boolean;
  /** Runs `work` once the outermost transaction has committed, outside it, and never after a rollback. */
  afterCommit(work: () => unknown): void;
}

/** The records package enters this. Jobs and broadcasts read it, and so need no database. */
export const transactionScope: AsyncLocalStorage<OpenTransaction | undefined> = new AsyncLocalStorage();

/** Runs `work` now, or puts it off until the transaction around the caller has committed. */
export async function nowOrAfterCommit(work: () => unknown): Promise<void> {
  const transaction = transactionScope.getStore();
  // The caller has outlived a rollback, as a sibling in `Promise.all` does.
  if (transaction?.isRolledBack) return;
  if (transaction?.isOpen) transaction.afterCommit(work);
  else await work();
}
