import { MillraceError } from "@millrace/support";

/** A test asked for something that the page does not offer, or the response did not arrive whole. */
export class TestClientError extends MillraceError {}

export const quoted = (names: Iterable<string>): string =>
  [...new Set(names)].map((name) => JSON.stringify(name)).join(", ") || "none";
