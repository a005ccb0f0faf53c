import { MillraceError } from "@millrace/support";

/** A queued job names a record that is gone. Trying again cannot help, so only a `retryOn` that matches it does. */
export class DeserializationError extends MillraceError {}

/** A job could not be queued, or was lost from a queue that lives in the process. */
export class QueueError extends MillraceError {}
