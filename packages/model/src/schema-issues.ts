import type { StandardSchemaV1 } from "@standard-schema/spec";
import type { ErrorType } from "./error-messages.js";
import type { Errors } from "./errors.js";

/** What Zod and Valibot add to an issue. */
interface IssueDetails {
  readonly code?: string;
  readonly type?: string;
  readonly minimum?: unknown;
  readonly maximum?: unknown;
  readonly inclusive?: boolean;
  readonly exact?: boolean;
  readonly requirement?: unknown;
}

/** These are whole sentences for programmers, and would read badly after an attribute's name. */
const LIBRARY_MESSAGE = /^(?:Too (?:small|big)|Invalid|Required|Expected)\b/;

const isBlank = (value: unknown): boolean =>
  value === null || value === undefined || (typeof value === "string" && value.trim() === "");

function boundError(value: unknown, isLower: boolean, { inclusive = true, exact }: IssueDetails): ErrorType {
  if (typeof value === "string") return exact ? "wrongLength" : isLower ? "tooShort" : "tooLong";
  if (Array.isArray(value)) return isLower ? "tooFew" : "tooMany";
  if (isLower) return inclusive ? "greaterThanOrEqualTo" : "greaterThan";
  return inclusive ? "lessThanOrEqualTo" : "lessThan";
}

function errorFor(issue: IssueDetails, value: unknown): [ErrorType, { count: number }?] {
  if (isBlank(value)) return ["blank"];
  const kind = issue.code ?? issue.type ?? "";
  const isLower = /^(?:too_small|min_)/.test(kind);
  const count = (isLower ? issue.minimum : issue.maximum) ?? issue.requirement;
  const isBound = (isLower || /^(?:too_big|max_)/.test(kind)) && typeof count === "number" && !(value instanceof Date);
  if (isBound) return [boundError(value, isLower, issue), { count }];
  if (kind === "invalid_value" || kind === "picklist" || kind === "literal") {
    return [value === false ? "accepted" : "inclusion"];
  }
  return ["invalid"];
}

export function attributeOf({ path: [first = "base"] = [] }: StandardSchemaV1.Issue): string {
  return String(typeof first === "object" ? first.key : first);
}

/** Adds a schema's issue as an error. A message that the app wrote is kept; a library's own becomes Rails'. */
export function addIssue(errors: Errors, issue: StandardSchemaV1.Issue, value: unknown): void {
  const attribute = attributeOf(issue);
  if (!LIBRARY_MESSAGE.test(issue.message)) return errors.add(attribute, issue.message);
  const [type, options] = issue.path?.length === 1 ? errorFor(issue as IssueDetails, value) : (["invalid"] as const);
  if (!errors.has(attribute, type)) errors.add(attribute, type, options);
}
