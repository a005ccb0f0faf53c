import { ArgumentError, assertKnownOptions, assertNotFromRequest, describeValue } from "@millrace/support";
import type { StoredModel } from "../storing/state.js";
import { countRecords, isWindowed, loadRecords, type Plan } from "./plan.js";

/** Which page `paginate` loads. */
export interface PaginateOptions {
  /** From 1, straight from `params`. Junk gives the first page, and a number past the end the last. */
  readonly page?: unknown;
  /** From 1 to 1,000. Default: 25. */
  readonly perPage?: number;
}

/** Where a page stands among the others. */
export interface Pagination {
  /** This page's number, from 1. */
  readonly currentPage: number;
  /** How many records a full page has. */
  readonly perPage: number;
  /** How many records all the pages have together. */
  readonly totalCount: number;
  /** How many pages there are: 1 when there is no record. */
  readonly totalPages: number;
  /** The number of the page before, if there is one. */
  readonly previousPage: number | undefined;
  /** The number of the page after, if there is one. */
  readonly nextPage: number | undefined;
}

/** An array of one page's records, which also knows its place. */
export type Page<Instance> = Instance[] & Pagination;

const OPTIONS: ReadonlySet<string> = new Set(["page", "perPage"]);
const LARGEST_PAGE = 1000;

export function checkedCount(value: unknown, name: string, least: number, most = Number.MAX_SAFE_INTEGER): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most) return value;
  const range = most === Number.MAX_SAFE_INTEGER ? `from ${least} up` : `from ${least} to ${most}`;
  throw new ArgumentError(`${name} must be a whole number ${range}, not ${describeValue(value)}.`);
}

const numberOf = (page: unknown): number =>
  typeof page !== "object" && /^\d+$/.test(String(page)) ? Math.max(1, Number(page)) : 1;

export async function loadPage(plan: Plan, options: PaginateOptions): Promise<Page<StoredModel>> {
  assertNotFromRequest(options, "paginate");
  assertKnownOptions(options, OPTIONS, "paginate");
  if (isWindowed(plan))
    throw new ArgumentError("paginate sets the limit and the offset. Leave them out, and use perPage.");
  const perPage = checkedCount(options.perPage ?? 25, "perPage", 1, LARGEST_PAGE);
  const totalCount = await countRecords(plan);
  const totalPages = Math.max(1, Math.ceil(totalCount / perPage));
  const currentPage = Math.min(numberOf(options.page), totalPages);
  const records =
    totalCount === 0 ? [] : await loadRecords({ ...plan, limit: perPage, offset: (currentPage - 1) * perPage });
  const pagination: Pagination = {
    currentPage,
    perPage,
    totalCount,
    totalPages,
    previousPage: currentPage > 1 ? currentPage - 1 : undefined,
    nextPage: currentPage < totalPages ? currentPage + 1 : undefined,
  };
  for (const [name, value] of Object.entries(pagination)) Object.defineProperty(records, name, { value });
  return records as Page<StoredModel>;
}
