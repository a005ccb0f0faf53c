export type StateKind = "session" | "flash" | "cookie";

/** Sees what app code does with the visitor's state. No `key` means all of it. */
export interface Guard {
  noteRead(kind: StateKind, key?: string): void;
  /** Throws if the change could no longer be kept. */
  allowChange(kind: StateKind, key?: string): void;
}
