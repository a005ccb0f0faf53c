import { LRUCache } from "lru-cache";
import { ETS } from "./handlers.js";
import { Lookup, type LookupDetails } from "./lookup.js";
import { type IndexSettings, TemplateIndex } from "./template-index.js";

/** Formats, variants and locales can come from requests, so their combinations are bounded. */
const MOST_LOOKUPS = 2000;

function isSameList(a: readonly string[] | undefined, b: readonly string[] | undefined): boolean {
  return a === b || (a !== undefined && a.length === b?.length && a.every((item, index) => item === b[index]));
}

/** Gives the same `Lookup` for the same details, until a template changes. */
export class Lookups {
  readonly index: TemplateIndex;
  readonly paths: readonly string[];
  readonly handlerNames: readonly string[];
  readonly defaultLocale: string;
  readonly #all = new LRUCache<string, Lookup>({ max: MOST_LOOKUPS });
  /** A controller asks with the same list of prefixes each time, and mostly for the same details. */
  #latest = new WeakMap<readonly string[], Lookup>();

  constructor(settings: IndexSettings, defaultLocale: string) {
    this.index = new TemplateIndex(settings);
    this.paths = settings.paths;
    this.handlerNames = [ETS, ...Object.keys(settings.handlers)];
    this.defaultLocale = defaultLocale;
  }

  for(details: LookupDetails): Lookup {
    const { prefixes, formats, variants, locale, handlers } = details;
    const latest = this.#latest.get(prefixes);
    if (
      latest?.locale === locale &&
      isSameList(latest.formats, formats) &&
      isSameList(latest.variants, variants) &&
      isSameList(latest.handlers, handlers) &&
      isSameList(latest.prefixes, prefixes)
    ) {
      return latest;
    }
    const key = JSON.stringify([prefixes, formats, variants, locale, handlers]);
    let lookup = this.#all.get(key);
    if (lookup === undefined) {
      const copies = { prefixes: [...prefixes], formats: [...formats], variants: [...variants] };
      lookup = new Lookup(this, { ...copies, locale, handlers: handlers && [...handlers] });
      this.#all.set(key, lookup);
    }
    this.#latest.set(prefixes, lookup);
    return lookup;
  }

  refresh(): void {
    if (!this.index.refresh()) return;
    this.#all.clear();
    this.#latest = new WeakMap();
  }
}
