import { MillraceError } from "@millrace/support";

/** A queued job names a record that is gone, or is not a job at all. Trying again cannot help, so it is not retried. */
export class DeserializationError extends MillraceError {}

/** A job could not be queued, or was lost from a queue that lives in the process. */
export class QueueError extends MillraceError {}
