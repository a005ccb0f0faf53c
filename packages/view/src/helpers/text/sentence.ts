import { translatorOf } from "../../context/localization.js";
import type { RunningView } from "../../context/view.js";
import { joinMarkup, type Markup, type Printable, safeJoin } from "../../markup/index.js";
import { optionChecker } from "../arguments.js";

export interface SentenceOptions {
  /** Between items, but for the last two. */
  wordsConnector?: string | Markup;
  /** Between the items of a list of two. */
  twoWordsConnector?: string | Markup;
  /** Before the last item of a longer list. */
  lastWordConnector?: string | Markup;
  /** In place of the render's locale. */
  locale?: string;
}

const checked = optionChecker<SentenceOptions>("toSentence", [
  "wordsConnector",
  "twoWordsConnector",
  "lastWordConnector",
  "locale",
]);

/** `["oak", "elm", "ash"]` gives "oak, elm, and ash". */
export function toSentence(this: RunningView, items: Iterable<Printable>, options?: SentenceOptions): Markup {
  const { wordsConnector, twoWordsConnector, lastWordConnector, locale } = checked(options);
  const connectors = translatorOf(this, locale).section("support.array");
  const list = [...items];
  if (list.length < 2) return joinMarkup(list);
  const beforeLast =
    list.length === 2
      ? (twoWordsConnector ?? connectors.two_words_connector)
      : (lastWordConnector ?? connectors.last_word_connector);
  return joinMarkup(safeJoin(list.slice(0, -1), wordsConnector ?? connectors.words_connector), beforeLast, list.at(-1));
}
