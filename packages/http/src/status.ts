import { ArgumentError, describeValue, didYouMean } from "@millrace/support";

const CODES = {
  continue: 100,
  switchingProtocols: 101,
  processing: 102,
  earlyHints: 103,
  ok: 200,
  created: 201,
  accepted: 202,
  nonAuthoritativeInformation: 203,
  noContent: 204,
  resetContent: 205,
  partialContent: 206,
  multiStatus: 207,
  alreadyReported: 208,
  imUsed: 226,
  multipleChoices: 300,
  movedPermanently: 301,
  found: 302,
  seeOther: 303,
  notModified: 304,
  useProxy: 305,
  temporaryRedirect: 307,
  permanentRedirect: 308,
  badRequest: 400,
  unauthorized: 401,
  paymentRequired: 402,
  forbidden: 403,
  notFound: 404,
  methodNotAllowed: 405,
  notAcceptable: 406,
  proxyAuthenticationRequired: 407,
  requestTimeout: 408,
  conflict: 409,
  gone: 410,
  lengthRequired: 411,
  preconditionFailed: 412,
  payloadTooLarge: 413,
  contentTooLarge: 413,
  uriTooLong: 414,
  unsupportedMediaType: 415,
  rangeNotSatisfiable: 416,
  expectationFailed: 417,
  misdirectedRequest: 421,
  unprocessableEntity: 422,
  unprocessableContent: 422,
  locked: 423,
  failedDependency: 424,
  tooEarly: 425,
  upgradeRequired: 426,
  preconditionRequired: 428,
  tooManyRequests: 429,
  requestHeaderFieldsTooLarge: 431,
  unavailableForLegalReasons: 451,
  internalServerError: 500,
  notImplemented: 501,
  badGateway: 502,
  serviceUnavailable: 503,
  gatewayTimeout: 504,
  httpVersionNotSupported: 505,
  variantAlsoNegotiates: 506,
  insufficientStorage: 507,
  loopDetected: 508,
  notExtended: 510,
  networkAuthenticationRequired: 511,
} as const;

type SnakeCase<Name extends string> = Name extends `${infer First}${infer Rest}`
  ? `${First extends Lowercase<First> ? First : `_${Lowercase<First>}`}${SnakeCase<Rest>}`
  : Name;

/** A status as a number or by name: `404`, `"notFound"` or `"not_found"`. */
export type Status = number | keyof typeof CODES | SnakeCase<keyof typeof CODES>;

const BY_NAME = new Map<string, number>(
  Object.entries(CODES).flatMap(([name, code]) => [
    [name, code],
    [name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`), code],
  ]),
);

export function statusCodeOf(status: Status): number {
  const code = typeof status === "string" ? BY_NAME.get(status) : status;
  if (code !== undefined && Number.isInteger(code) && code >= 100 && code <= 599) return code;
  const hint = typeof status === "string" ? didYouMean(status, BY_NAME.keys()) : "";
  throw new ArgumentError(
    `A status is a number from 100 to 599 or a name such as "notFound", not ${describeValue(status)}.${hint}`,
  );
}

/** Whether a response with this status may carry a body. */
export function hasBody(code: number): boolean {
  return code >= 200 && code !== 204 && code !== 205 && code !== 304;
}
