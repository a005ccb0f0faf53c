import { ArgumentError, assertKnownOptions, describeValue, isPlainObject } from "@millrace/support";

/** A setting of `createApp` or `listen` cannot be used. */
export class ConfigurationError extends ArgumentError {}

export function assertSetting(isValid: boolean, name: string, expected: string, value: unknown): asserts isValid {
  if (!isValid) throw new ConfigurationError(`${name} must be ${expected}, not ${describeValue(value)}.`);
}

/** Checks that a group of settings is an object with no other keys than these. */
export function assertSettings(value: unknown, name: string, known: readonly string[]): void {
  assertSetting(isPlainObject(value), name, "an object", value);
  assertKnownOptions(value as object, new Set(known), name);
}

export function assertList(value: unknown, name: string, expected: string, isValid: (item: unknown) => boolean): void {
  assertSetting(Array.isArray(value), name, "a list", value);
  for (const [index, item] of (value as unknown[]).entries()) {
    assertSetting(isValid(item), `${name}[${index}]`, expected, item);
  }
}
