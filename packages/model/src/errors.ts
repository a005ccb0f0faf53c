import { type ErrorEntry, type ErrorOptions, type ErrorType, messageOf } from "./error-messages.js";
import { underscore } from "./inflection.js";
import { currentTranslator, humanAttributeName } from "./translation.js";

export interface ErrorDetail extends ErrorEntry {
  readonly message: string;
  readonly fullMessage: string;
}

const isSameType = (a: string, b: string): boolean => underscore(a) === underscore(b);

/** A record's validation errors. Messages are made when they are read, so a template gets them in its own locale. */
export class Errors implements Iterable<ErrorDetail> {
  readonly #record: object | undefined;
  #entries: ErrorEntry[] = [];

  constructor(record?: object) {
    this.#record = record;
  }

  /** Adds a type such as `"blank"`, or a message. The attribute `"base"` means the record as a whole. */
  add(attribute: string, type: ErrorType | (string & {}) = "invalid", options: ErrorOptions = {}): void {
    this.#entries.push({ attribute, type, options });
  }

  get size(): number {
    return this.#entries.length;
  }

  get count(): number {
    return this.size;
  }

  get isEmpty(): boolean {
    return this.size === 0;
  }

  get hasAny(): boolean {
    return this.size > 0;
  }

  get attributeNames(): string[] {
    return [...new Set(this.#entries.map((entry) => entry.attribute))];
  }

  /** Whether the attribute has an error, or one of this type. */
  has(attribute: string, type?: ErrorType | (string & {})): boolean {
    return this.#entries.some(
      (entry) => entry.attribute === attribute && (type === undefined || isSameType(entry.type, type)),
    );
  }

  /** The attribute's messages, such as `["can't be blank"]`. */
  get(attribute: string): string[] {
    return this.#entries.filter((entry) => entry.attribute === attribute).map((entry) => this.#message(entry));
  }

  get messages(): Record<string, string[]> {
    return Object.fromEntries(this.attributeNames.map((attribute) => [attribute, this.get(attribute)]));
  }

  /** Every message with its attribute's name, such as `["Title can't be blank"]`. */
  get fullMessages(): string[] {
    return this.#entries.map((entry) => this.fullMessage(entry.attribute, this.#message(entry)));
  }

  fullMessagesFor(attribute: string): string[] {
    return this.get(attribute).map((message) => this.fullMessage(attribute, message));
  }

  fullMessage(attribute: string, message: string): string {
    if (attribute === "base") return message;
    const translator = currentTranslator();
    const name = humanAttributeName(this.#record, attribute, translator);
    return translator?.lookup("errors.format", { attribute: name, message }) ?? `${name} ${message}`;
  }

  delete(attribute: string): void {
    this.#entries = this.#entries.filter((entry) => entry.attribute !== attribute);
  }

  clear(): void {
    this.#entries = [];
  }

  *[Symbol.iterator](): Iterator<ErrorDetail> {
    for (const entry of this.#entries) {
      const message = this.#message(entry);
      yield { ...entry, message, fullMessage: this.fullMessage(entry.attribute, message) };
    }
  }

  toJSON(): Record<string, string[]> {
    return this.messages;
  }

  #message(entry: ErrorEntry): string {
    return messageOf(this.#record, entry, currentTranslator());
  }
}

/** An attribute's messages from a record's `errors`: an `Errors`, a `Map`, or a plain object of lists. */
export function errorsOf(record: unknown, attribute: string): string[] {
  const errors = (record as { errors?: unknown } | null | undefined)?.errors;
  if (typeof errors !== "object" || errors === null) return [];
  let messages: unknown;
  if ("get" in errors && typeof errors.get === "function") messages = errors.get(attribute);
  else if (Object.hasOwn(errors, attribute)) messages = Reflect.get(errors, attribute);
  if (typeof messages === "string") return [messages];
  return Array.isArray(messages) ? messages.map(String) : [];
}
