import { toMarkup } from "./builder.js";
import { Markup, type Printable } from "./markup.js";

/** Marks HTML as safe, so that it prints unescaped. Never give it text that a user wrote. */
export function raw(html: Printable): Markup {
  return toMarkup(html, false);
}

/** Escapes a value, unless it is markup already. */
export function h(text: Printable): Markup {
  return toMarkup(text, true);
}

/** Joins pieces, escaping those that are not markup and keeping pending parts and placeholders in place. */
export function joinMarkup(...pieces: Printable[]): Markup {
  return toMarkup(pieces, true);
}

/** Like `Array.join`, but each item and the separator is escaped unless it is markup. Nested lists are flattened. */
export function safeJoin(items: Iterable<Printable>, separator: Printable = ""): Markup {
  const between = h(separator);
  const flat: unknown[] = [...items].flat(Number.POSITIVE_INFINITY);
  return h(flat.flatMap((item, index) => (index === 0 ? [item] : [between, item])));
}

/** A tagged template for helpers: the literal text is markup, and each value is escaped unless it is markup. */
export function html(literals: TemplateStringsArray, ...values: Printable[]): Markup {
  return h(literals.map((literal, index) => [new Markup(literal), values[index]]));
}

/** Rewrites markup as a string, once it has finished. A string that `rewrite` returns is escaped. */
export function mapMarkup(markup: Markup, rewrite: (html: string) => Printable): Markup {
  if (markup.isFinished) return h(rewrite(markup.toString()));
  return h(markup.finished().then((finished) => rewrite(finished.toString())));
}
