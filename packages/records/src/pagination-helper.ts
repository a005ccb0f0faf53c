import { ArgumentError, assertKnownOptions, assertNotFromRequest, describeValue, isThenable } from "@millrace/support";
import { hostOf, later, type Markup, safeJoin, type View } from "@millrace/view";
import type { Pagination } from "./queries/page.js";

/** The settings of the `paginate` helper. */
export interface PaginationLinksOptions {
  /** The query parameter that holds the page's number. Default: `"page"`. */
  readonly paramName?: string;
  /** How many pages are linked on each side of the current one. Default: 2. */
  readonly window?: number;
}

declare module "@millrace/view" {
  interface View {
    /** Links to the other pages, which keep the rest of the query string. It needs the database in `services`. */
    paginate(page: Pagination | PromiseLike<Pagination>, options?: PaginationLinksOptions): Markup | null;
  }
}

const OPTIONS: ReadonlySet<string> = new Set(["paramName", "window"]);

/** The first page, the last, and those near the current one. A gap of one page shows that page. */
function numbersAround({ currentPage, totalPages }: Pagination, window: number): number[] {
  const from = currentPage - window <= 3 ? 1 : currentPage - window;
  const to = currentPage + window >= totalPages - 2 ? totalPages : currentPage + window;
  return [...new Set([1, ...Array.from({ length: to - from + 1 }, (_, index) => from + index), totalPages])];
}

/** Only a query, so no path that a visitor sent can lead a link to another site. */
function hrefFor(view: View, name: string, number: number): string {
  const fullPath = hostOf(view).request?.fullPath ?? "";
  const pairs = fullPath.includes("?") ? fullPath.slice(fullPath.indexOf("?") + 1).split("&") : [];
  const isPage = (pair: string): boolean => {
    const [key = ""] = new URLSearchParams(pair).keys();
    return key === "" || key === name || key.startsWith(`${name}[`);
  };
  return `?${[...pairs.filter((pair) => !isPage(pair)), `${encodeURIComponent(name)}=${number}`].join("&")}`;
}

export function paginate(
  this: View,
  page: Pagination | PromiseLike<Pagination>,
  options: PaginationLinksOptions = {},
): Markup | null {
  if (isThenable(page)) return later(this, page, (loaded) => paginate.call(this, loaded, options));
  assertNotFromRequest(options, "paginate");
  assertKnownOptions(options, OPTIONS, "paginate");
  if (typeof page?.totalPages !== "number") {
    throw new ArgumentError(`paginate takes what a query's paginate gives, not ${describeValue(page)}.`);
  }
  if (page.totalPages === 1) return null;
  const { paramName = "page", window = 2 } = options;
  const text = (key: string, english: string, number?: number): string =>
    this.t<string>(`pagination.${key}`, { default: english, page: number });
  const item = (label: string | number, number: number, attributes: object): Markup =>
    this.tag.li(this.tag.a(label, { href: hrefFor(this, paramName, number), ...attributes }));

  const items = numbersAround(page, window).flatMap((number, index, all) => {
    const current = number === page.currentPage ? "page" : undefined;
    const link = item(number, number, { aria: { label: text("page", "Page %{page}", number), current } });
    return index > 0 && number > all[index - 1]! + 1 ? [this.tag.li("…", { aria: { hidden: true } }), link] : [link];
  });
  if (page.previousPage) items.unshift(item(text("previous", "Previous"), page.previousPage, { rel: "prev" }));
  if (page.nextPage) items.push(item(text("next", "Next"), page.nextPage, { rel: "next" }));
  return this.tag.nav(this.tag.ul(safeJoin(items)), {
    class: "pagination",
    aria: { label: text("label", "Pagination") },
  });
}
