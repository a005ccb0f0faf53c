import { ArgumentError, describeValue } from "@millrace/support";

export const MEGABYTE = 1024 * 1024;

export function checkSize(size: number, option: string): number {
  if (Number.isSafeInteger(size) && size > 0) return size;
  throw new ArgumentError(`${option} must be a number of bytes, not ${describeValue(size)}.`);
}
