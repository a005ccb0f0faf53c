import { MillraceError } from "@millrace/support";

/** The request cannot be understood. */
export class BadRequestError extends MillraceError {
  /** Left unrescued, it answers 400. */
  override readonly status: number = 400;
}

/** `require`, `expect` or `fetch` did not find a usable parameter. */
export class ParameterMissingError extends BadRequestError {
  /** The key that was missing. */
  readonly param: string;

  constructor(param: string, hint = "") {
    super(`The parameter "${param}" is missing, empty or of the wrong shape.${hint}`);
    this.param = param;
  }
}

/** One thing that a schema found wrong. */
export interface ParameterIssue {
  /** The keys that lead to the value, joined with dots. */
  readonly path: string;
  /** The schema's own words. */
  readonly message: string;
}

/** A schema given to `params.parse` refused the parameters. */
export class InvalidParametersError extends BadRequestError {
  /** All that the schema found wrong. */
  readonly issues: readonly ParameterIssue[];

  constructor(issues: readonly ParameterIssue[]) {
    const first = issues.slice(0, 10).map(({ path, message }) => (path ? `${path}: ${message}` : message));
    super(`The parameters are not valid. ${first.join("; ")}`);
    this.issues = issues;
  }
}

/** What the request names does not exist. Throw it for a 404. */
export class NotFoundError extends MillraceError {
  /** Left unrescued, it answers 404. */
  override readonly status: number = 404;
}

/** The action has no answer in a format that the request accepts. */
export class NotAcceptableError extends MillraceError {
  /** Left unrescued, it answers 406. */
  override readonly status: number = 406;
}

/** The request's body is past one of the app's `limits`. */
export class ContentTooLargeError extends MillraceError {
  /** Left unrescued, it answers 413. */
  override readonly status: number = 413;
}

/** The request's URL is past `limits.urlLength`. */
export class UriTooLongError extends MillraceError {
  /** Left unrescued, it answers 414. */
  override readonly status: number = 414;
}

/** The request's body has a charset or an encoding that cannot be read. */
export class UnsupportedMediaTypeError extends MillraceError {
  /** Left unrescued, it answers 415. */
  override readonly status: number = 415;
}

/** Something that travels in the headers was changed after they were settled. */
export class ResponseCommittedError extends MillraceError {}
