import { pluralize as pluralOf, singularize as singularOf } from "inflection";

const UNCOUNTABLE = new Set("equipment fish information jeans money news police rice series sheep species".split(" "));

/** Words that the library gets wrong, or spells otherwise than Rails. */
const IRREGULAR: readonly (readonly [singular: string, plural: string])[] = [
  ["analysis", "analyses"],
  ["cache", "caches"],
  ["cookie", "cookies"],
  ["octopus", "octopi"],
  ["salesman", "salesmen"],
  ["slice", "slices"],
  ["zombie", "zombies"],
];

const formsByWord = new Map(IRREGULAR.flatMap((forms) => forms.map((word) => [word, forms] as const)));

const REMEMBERED_WORDS = 2000;
const LONGEST_REMEMBERED_WORD = 100;

/** Names repeat on every request, but users' text comes here too, so the memory is bounded. */
function memoize(convert: (text: string) => string): (text: string) => string {
  const results = new Map<string, string>();
  return (text: string): string => {
    let result = results.get(text);
    if (result !== undefined) return result;
    result = convert(text);
    if (results.size >= REMEMBERED_WORDS) results.clear();
    if (text.length <= LONGEST_REMEMBERED_WORD) results.set(text, result);
    return result;
  };
}

const capitalize = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

function lastWordStart(text: string): number {
  let start = text.length;
  while (start > 0 && /[\p{L}\d]/u.test(text[start - 1]!)) {
    start--;
    if (/^[a-z][A-Z][a-z]$/.test(text.slice(Math.max(start - 1, 0), start + 2))) break;
  }
  return start;
}

function inflectLastWord(text: string, form: 0 | 1, inflect: (word: string) => string): string {
  const start = lastWordStart(text);
  const word = text.slice(start);
  const lower = word.toLowerCase();
  if (word === "" || UNCOUNTABLE.has(lower)) return text;
  const irregular = formsByWord.get(lower)?.[form];
  return text.slice(0, start) + (irregular ? word.charAt(0) + irregular.slice(1) : inflect(word));
}

function countablePluralOf(word: string): string {
  const plural = pluralOf(word);
  // The library leaves mass nouns such as "food" alone, where Rails counts them. A space hides the word from its list.
  return plural === word && singularOf(word) === word ? pluralOf(` ${word}`).slice(1) : plural;
}

export const pluralize = memoize((text: string): string => inflectLastWord(text, 1, countablePluralOf));

export const singularize = memoize((text: string): string => inflectLastWord(text, 0, singularOf));

/** `"APIKey"` gives `"api_key"`, and `"Admin::Post"` gives `"admin/post"`. */
export const underscore = memoize((text: string): string =>
  text
    .replaceAll("::", "/")
    .replace(/(?<=\p{Lu})(?=\p{Lu}\p{Ll})|(?<=[\p{Ll}\d])(?=\p{Lu})|-/gu, "_")
    .toLowerCase(),
);

const joinWords = memoize((text: string): string =>
  text.replace(/[_-]+(.?)/g, (_, letter: string) => letter.toUpperCase()),
);

/** `"line_item"` gives `"lineItem"`, or `"LineItem"` with `"upper"`. */
export function camelize(text: string, firstLetter: "lower" | "upper" = "lower"): string {
  const joined = joinWords(text);
  return firstLetter === "upper" ? capitalize(joined) : joined.charAt(0).toLowerCase() + joined.slice(1);
}

/** `"turboMethod"` and `"turbo_method"` give `"turbo-method"`. */
export const dasherize = memoize((text: string): string => underscore(text).replaceAll("_", "-"));

/** `"authorId"` and `"author_id"` give `"Author"`; `"dueOn"` gives `"Due on"`. */
export const humanize = memoize((text: string): string =>
  capitalize(
    text
      .split("-")
      .map(underscore)
      .join("-")
      .replace(/(?<=.)_id$/, "")
      .replaceAll("_", " ")
      .trimStart(),
  ),
);

export const titleize = memoize((text: string): string =>
  humanize(underscore(text)).replace(/(?<![\p{L}\d'’])\p{Ll}/gu, (letter) => letter.toUpperCase()),
);
