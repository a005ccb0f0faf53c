import { MillraceError } from "@millrace/support";

/** A cookie, or a session kept in one, is larger than browsers accept. */
export class CookieOverflowError extends MillraceError {}

/** A session kept on the server is over its size limit. */
export class SessionOverflowError extends MillraceError {}

/** The session store is down or slow, and this request needs the session. */
export class SessionUnavailableError extends MillraceError {
  /** Left unrescued, it answers 503. */
  override readonly status: number = 503;
}

/** An unsafe request did not show that it came from this site. */
export class InvalidAuthenticityTokenError extends MillraceError {
  /** Left unrescued, it answers 422. */
  override readonly status: number = 422;
}

/** JavaScript was requested in a way that would let another site read it. */
export class InvalidCrossOriginRequestError extends MillraceError {
  /** Left unrescued, it answers 422. */
  override readonly status: number = 422;
}
