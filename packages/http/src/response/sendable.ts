import type { Disposition } from "./downloads.js";
import type { Response } from "./response.js";

/** The key of the method by which a file that is not on this disk, such as an attachment, sends itself. */
export const SEND: unique symbol = Symbol("send");

/** How an attachment is sent. */
export interface SendableOptions {
  /** `"attachment"` makes a browser save the file. By default it is shown, if its type is safe to show. */
  readonly disposition?: Disposition;
  /** Replaces the name that it came with. */
  readonly filename?: string;
}

/** What `sendFile` takes in the place of a path. */
export interface Sendable {
  /** Checks the options, and gives the function that answers. */
  [SEND](options: SendableOptions): (response: Response) => Promise<void>;
}
