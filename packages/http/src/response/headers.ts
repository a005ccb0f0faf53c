import type { ServerResponse } from "node:http";
import { ArgumentError, describeValue } from "@millrace/support";
import { ResponseCommittedError } from "../errors.js";

/** A header's value. A list is sent as several lines. */
export type HeaderValue = string | number | readonly string[];
export type HeaderFields = Record<string, string | string[]>;

const NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const FORBIDDEN_IN_VALUE = /[^\t\x20-\x7e\x80-\xff]/;

export function checkedHeaderName(name: string): string {
  const key = typeof name === "string" ? name.toLowerCase() : "";
  if (NAME.test(key) && key !== "__proto__") return key;
  throw new ArgumentError(`${describeValue(name)} is not a valid header name.`);
}

export function checkedHeaderValue(name: string, value: unknown): string {
  if (typeof value === "number") return String(value);
  if (typeof value === "string" && !FORBIDDEN_IN_VALUE.test(value)) return value;
  throw new ArgumentError(
    `The header ${name} must be a number, or text without line breaks, control characters or characters beyond ` +
      "Latin-1. Encode other text first, for example with encodeURIComponent.",
  );
}

export function committedError(what: string, remedy?: string): ResponseCommittedError {
  const advice = remedy ?? "Change it in the action or a callback, or render without streaming.";
  return new ResponseCommittedError(
    `Cannot change ${what}: the response is committed, so its headers are settled. ` +
      `A streamed response commits before its templates run. ${advice}`,
  );
}

/** Adds a name to a Vary header, once. */
export function withVary(current: HeaderValue | undefined, name: string): string {
  if (!current) return name;
  const names = String(current).toLowerCase().split(",");
  const isListed = names.some((each) => each.trim() === "*" || each.trim() === name.toLowerCase());
  return isListed ? String(current) : `${current}, ${name}`;
}

/** A response's headers. Names have no case. What middleware set on Node's response shows through. */
export class ResponseHeaders {
  readonly #fields: HeaderFields;
  readonly #raw: ServerResponse;
  readonly #response: { readonly isCommitted: boolean };

  /** @internal */
  constructor(fields: HeaderFields, raw: ServerResponse, response: { readonly isCommitted: boolean }) {
    this.#fields = fields;
    this.#raw = raw;
    this.#response = response;
  }

  /** The value; several are joined with commas. */
  get(name: string): string | undefined {
    const value = this.#find(name.toLowerCase());
    return typeof value === "object" ? value.join(", ") : value?.toString();
  }

  /** Each line with this name. */
  getAll(name: string): string[] {
    const value = this.#find(name.toLowerCase()) ?? [];
    return typeof value === "object" ? value.map(String) : [String(value)];
  }

  /** Whether the header is set. */
  has(name: string): boolean {
    return this.#find(name.toLowerCase()) !== undefined;
  }

  /** Replaces the header. It throws once the response is committed. */
  set(name: string, value: HeaderValue): void {
    this.#assertOpen(name);
    this.#fields[checkedHeaderName(name)] = Array.isArray(value)
      ? value.map((each) => checkedHeaderValue(name, each))
      : checkedHeaderValue(name, value);
  }

  /** Adds another line with this name, as each cookie needs. */
  append(name: string, value: string): void {
    this.#assertOpen(name);
    const key = checkedHeaderName(name);
    const earlier = Object.hasOwn(this.#fields, key) ? this.#fields[key]! : [];
    this.#fields[key] = [earlier, checkedHeaderValue(name, value)].flat();
  }

  /** Removes the header. It throws once the response is committed. */
  delete(name: string): void {
    this.#assertOpen(name);
    delete this.#fields[name.toLowerCase()];
    if (this.#raw.hasHeader(name)) this.#raw.removeHeader(name);
  }

  /** A copy, with names in lower case. */
  toObject(): Record<string, string | string[]> {
    return structuredClone(this.#fields);
  }

  #find(key: string): HeaderValue | undefined {
    return Object.hasOwn(this.#fields, key) ? this.#fields[key] : this.#raw.getHeader(key);
  }

  #assertOpen(name: string): void {
    if (this.#response.isCommitted) throw committedError(`the header ${describeValue(name)}`);
  }
}
