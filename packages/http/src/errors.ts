import { MillraceError } from "@millrace/support";

/** The request cannot be understood. */
export class BadRequestError extends MillraceError {
  override readonly status: number = 400;
}

/** `require`, `expect` or `fetch` did not find a usable parameter. */
export class ParameterMissingError extends BadRequestError {
  readonly param: string;

  constructor(param: string, hint = "") {
    super(`The parameter "${param}" is missing, empty or of the wrong shape.${hint}`);
    this.param = param;
  }
}

export interface ParameterIssue {
  /** The keys that lead to the value, joined with dots. */
  readonly path: string;
  readonly message: string;
}

/** A schema given to `params.parse` refused the parameters. */
export class InvalidParametersError extends BadRequestError {
  readonly issues: readonly ParameterIssue[];

  constructor(issues: readonly ParameterIssue[]) {
    const first = issues.slice(0, 10).map(({ path, message }) => (path ? `${path}: ${message}` : message));
    super(`The parameters are not valid. ${first.join("; ")}`);
    this.issues = issues;
  }
}

/** What the request names does not exist. Throw it for a 404. */
export class NotFoundError extends MillraceError {
  override readonly status: number = 404;
}

/** The action has no answer in a format that the request accepts. */
export class NotAcceptableError extends MillraceError {
  override readonly status: number = 406;
}

export class ContentTooLargeError extends MillraceError {
  override readonly status: number = 413;
}

export class UriTooLongError extends MillraceError {
  override readonly status: number = 414;
}

export class UnsupportedMediaTypeError extends MillraceError {
  override readonly status: number = 415;
}

/** Something that travels in the headers was changed after they were settled. */
export class ResponseCommittedError extends MillraceError {}
