import { ArgumentError } from "@millrace/support";
import { LRUCache } from "lru-cache";
import { ETS } from "./handlers.js";
import { Lookup, type LookupDetails } from "./lookup.js";
import { LARGEST_TEMPLATE_BYTES } from "./source-files.js";
import { Template, type TemplateRuntime } from "./template.js";
import { type IndexSettings, TemplateIndex } from "./template-index.js";

/** Formats, variants and locales can come from requests, so their combinations are bounded. */
const MOST_LOOKUPS = 2000;

const INLINE_CACHE = { max: 500, maxSize: 2 * LARGEST_TEMPLATE_BYTES };

function isSameList(a: readonly string[] | undefined, b: readonly string[] | undefined): boolean {
  return a === b || (a !== undefined && a.length === b?.length && a.every((item, index) => item === b[index]));
}

export interface LookupSettings extends IndexSettings {
  /** The locale of a render that names none. `"en"` by default. */
  defaultLocale: string;
  /** Under `admin/posts`, renders a comment with `admin/comments/_comment`. */
  prefixPartialPathWithControllerNamespace: boolean;
}

/** Gives the same `Lookup` for the same details, until a template changes. */
export class Lookups {
  readonly index: TemplateIndex;
  readonly settings: LookupSettings;
  readonly handlerNames: readonly string[];
  readonly #runtime: TemplateRuntime;
  readonly #all = new LRUCache<string, Lookup>({ max: MOST_LOOKUPS });
  readonly #inline = new LRUCache<string, Template>({ ...INLINE_CACHE, sizeCalculation: (_, key) => key.length });
  /** A controller asks with the same list of prefixes each time, and mostly for the same details. */
  #latest = new WeakMap<readonly string[], Lookup>();

  constructor(settings: LookupSettings, runtime: TemplateRuntime) {
    this.index = new TemplateIndex(settings, runtime);
    this.#runtime = runtime;
    this.settings = settings;
    this.handlerNames = [ETS, ...Object.keys(settings.handlers)];
  }

  for(details: LookupDetails): Lookup {
    const { prefixes, formats, variants, locale, otherLocales, handlers } = details;
    const latest = this.#latest.get(prefixes);
    if (
      latest?.locale === locale &&
      isSameList(latest.formats, formats) &&
      isSameList(latest.variants, variants) &&
      isSameList(latest.otherLocales, otherLocales) &&
      isSameList(latest.handlers, handlers) &&
      isSameList(latest.prefixes, prefixes)
    ) {
      return latest;
    }
    const key = JSON.stringify([prefixes, formats, variants, locale, otherLocales, handlers]);
    let lookup = this.#all.get(key);
    if (lookup === undefined) {
      const copies = { prefixes: [...prefixes], formats: [...formats], variants: [...variants] };
      lookup = new Lookup(this, { ...copies, locale, otherLocales, handlers: handlers && [...handlers] });
      this.#all.set(key, lookup);
    }
    this.#latest.set(prefixes, lookup);
    return lookup;
  }

  inline(source: string, handler: string, format: string): Template {
    if (source.length > LARGEST_TEMPLATE_BYTES) throw new ArgumentError("An inline template is limited to 8 MB.");
    const key = `${JSON.stringify([handler, format])}${source}`;
    let template = this.#inline.get(key);
    if (template === undefined) {
      const name = { name: "inline template", locale: undefined, variant: undefined, handler };
      const origin = { ...name, file: name.name, path: undefined, rank: 0, isInline: true, read: (): string => source };
      template = new Template(
        { ...origin, format: this.settings.handlers[handler]?.format ?? format },
        this.settings,
        this.#runtime,
      );
      this.#inline.set(key, template);
    }
    return template;
  }

  /** Whether none of these templates has changed, as of the latest lookup. */
  isCurrent({ templates }: { readonly templates: readonly (readonly [name: string, digest: string])[] }): boolean {
    return templates.every(([name, digest]) => this.index.digestOf(name) === digest);
  }

  refresh(): void {
    if (!this.index.refresh()) return;
    this.#all.clear();
    this.#latest = new WeakMap();
  }
}
