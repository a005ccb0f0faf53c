export {
  BadRequestError,
  ContentTooLargeError,
  InvalidParametersError,
  NotAcceptableError,
  NotFoundError,
  type ParameterIssue,
  ParameterMissingError,
  ResponseCommittedError,
  UnsupportedMediaTypeError,
  UriTooLongError,
} from "./errors.js";
export type { MimeTypeDefinition } from "./formats.js";
export type { Limits } from "./limits.js";
export { Params, type ParamValue, type RequiredParam } from "./params/params.js";
export type { Expected, ParamFilter, ParamShape, Permitted } from "./params/shapes.js";
export { UploadedFile } from "./params/uploaded-file.js";
export type { ParamHash, ParamScalar } from "./params/values.js";
export type { PublicRequest as Request, PublicResponse as Response } from "./public-surface.js";
export type { TrustProxy } from "./request/proxies.js";
export type { CacheControl, ExpiresInOptions } from "./response/cache-control.js";
export type { CompressionOptions } from "./response/compression.js";
export type { Outcome, ResponseEnd } from "./response/lifetime.js";
export type { ServerSentEvent } from "./response/server-sent-events.js";
export type { Status } from "./status.js";
