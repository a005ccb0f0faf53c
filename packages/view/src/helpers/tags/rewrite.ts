import { h, Markup } from "../../markup/index.js";
import { type Output, type Part, Placeholder } from "../../markup/parts.js";

type Rewrite = (html: string) => string;

function rewritePlaceholder({ shape, text, onRead }: Placeholder, rewrite: Rewrite): Placeholder {
  const rewritten = { ...shape, before: rewrite(shape.before), after: rewrite(shape.after) };
  return new Placeholder(rewritten, rewrite(text), onRead);
}

function rewriteFinished(markup: Markup, rewrite: Rewrite): Markup {
  const parts: Part[] = [];
  let text = "";
  const visit = (output: Output): void => {
    for (const part of output.parts ?? []) {
      if (typeof part === "string") text += part;
      else if (part instanceof Placeholder) {
        parts.push(rewrite(text), rewritePlaceholder(part, rewrite));
        text = "";
      } else if (!(part instanceof Promise)) {
        part.assertIntact();
        visit(part);
      }
    }
    text += output.text;
  };
  visit(markup);
  return new Markup(rewrite(text), parts.length > 0 ? parts : undefined);
}

/**
 * Applies an escaping function to markup once it has finished. Unlike `mapMarkup`, it keeps placeholders as
 * structure, so `rewrite` must leave the characters of a token or nonce alone.
 */
export function rewriteAroundPlaceholders(markup: Markup, rewrite: Rewrite): Markup {
  if (markup.parts === undefined) return new Markup(rewrite(markup.text));
  if (markup.isFinished) return rewriteFinished(markup, rewrite);
  return h(markup.finished().then((finished) => rewriteFinished(finished, rewrite)));
}
