import type { ControllerView, Markup } from "millrace";

export function dayTag(this: ControllerView, date: Date | null): Markup | null {
  return date && this.timeTag(date, this.l(date, { format: "%-d %B %Y" }));
}

/** Turbo Drive shows a page only once all of it has come, so a link to a slow, streamed page goes past it. */
export function navLink(this: ControllerView, name: string, path: string, { turbo = true } = {}): Markup {
  return this.linkTo(name, path, {
    aria: { current: this.isCurrentPage(path) ? "page" : null },
    data: { turbo: turbo ? null : false },
  });
}
