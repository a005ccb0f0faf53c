interface Placed {
  readonly parent: Placed | undefined;
  readonly order: number;
}

/**
 * A moment in document order: when something would happen if nothing waited and the view ran before its
 * layout. It lists the `order` of each enclosing frame, from the outermost.
 */
export type Position = readonly number[];

/** The view's `order`, which puts it ahead of a layout that started first. */
export const VIEW_ORDER = -1;

export function positionOf(start: Placed): number[] {
  const position: number[] = [];
  for (let frame = start; frame.parent; frame = frame.parent) position.push(frame.order);
  return position.reverse();
}

/** Whether all of `a` comes before `b`. A frame does not come before what it encloses. */
export function precedes(a: Position, b: Position): boolean {
  for (let index = 0; index < a.length && index < b.length; index++) {
    if (a[index] !== b[index]) return a[index]! < b[index]!;
  }
  return false;
}

export const isInView = (position: Position): boolean => position[0] === VIEW_ORDER;

/** Adds an entry to a list that is in document order. Nearly always it belongs at the end. */
export function insertInOrder<T extends { readonly position: Position }>(list: T[], entry: T): void {
  list.splice(list.findLastIndex((other) => !precedes(entry.position, other.position)) + 1, 0, entry);
}
