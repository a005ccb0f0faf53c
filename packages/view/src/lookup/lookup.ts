import { describeValue, nearestName } from "@millrace/support";
import { MissingTemplate } from "../errors.js";
import { type CombinedFacts, combinedFactsOf } from "./combined-facts.js";
import { baseOf, folderOf } from "./file-names.js";
import type { Lookups } from "./lookups.js";
import type { Template } from "./template.js";

/** What decides between templates. Each list is in order of preference. */
export interface LookupDetails {
  /** The folders in which a bare name is sought. */
  readonly prefixes: readonly string[];
  readonly formats: readonly string[];
  readonly variants: readonly string[];
  readonly locale: string;
  /** The locales whose templates come after those of `locale`. */
  readonly otherLocales?: readonly string[] | undefined;
  /** The extensions to consider; all of them when undefined. */
  readonly handlers: readonly string[] | undefined;
}

const NO_MATCH = -1;

/** A file that leaves a detail out suits every request, but less well than one that names it. */
const preference = (wanted: readonly string[], own: string | undefined): number =>
  own === undefined ? wanted.length : wanted.indexOf(own);

function isBetter(scores: readonly number[], than: readonly number[]): boolean {
  const at = scores.findIndex((score, index) => score !== than[index]);
  return at !== -1 && scores[at]! < than[at]!;
}

/** Finds templates for one set of details, and remembers what it found. */
export class Lookup implements LookupDetails {
  readonly prefixes: readonly string[];
  readonly formats: readonly string[];
  readonly variants: readonly string[];
  readonly locale: string;
  readonly otherLocales: readonly string[] | undefined;
  readonly handlers: readonly string[] | undefined;
  readonly #lookups: Lookups;
  readonly #locales: readonly string[];
  readonly #templates = new Map<string, Template>();
  readonly #partials = new Map<string, Template>();
  readonly #preferring = new Map<string, Lookup>();
  readonly #only = new Map<string, Lookup>();
  readonly #facts = new WeakMap<Template, CombinedFacts>();

  constructor(lookups: Lookups, details: LookupDetails) {
    this.#lookups = lookups;
    this.prefixes = details.prefixes;
    this.formats = details.formats;
    this.variants = details.variants;
    this.locale = details.locale;
    this.handlers = details.handlers;
    this.otherLocales = details.otherLocales;
    const named = [details.locale, ...(details.otherLocales ?? [])];
    this.#locales = [...named.flatMap((locale) => [locale, locale.split(/[-_]/)[0]!]), lookups.settings.defaultLocale];
  }

  /** The format of a file whose name has none. Turbo asks for its streams first, even when it expects a page. */
  get defaultFormat(): string {
    return this.formats.find((format) => format !== "turbo_stream") ?? this.formats[0]!;
  }

  with(changes: Partial<LookupDetails>): Lookup {
    const { prefixes, formats, variants, locale, otherLocales, handlers } = this;
    return this.#lookups.for({ prefixes, formats, variants, locale, otherLocales, handlers, ...changes });
  }

  /** The lookup for what a template of this format renders. JavaScript and Turbo Streams embed HTML. */
  preferring(format: string | undefined): Lookup {
    if (format === undefined) return this;
    let lookup = this.#preferring.get(format);
    if (lookup === undefined) {
      const embedded = format === "js" || format === "turbo_stream" ? ["html"] : [];
      lookup = this.with({ formats: [...new Set([format, ...embedded, ...this.formats])] });
      this.#preferring.set(format, lookup);
    }
    return lookup;
  }

  only(format: string): Lookup {
    if (!this.#only.has(format)) this.#only.set(format, this.with({ formats: [format] }));
    return this.#only.get(format)!;
  }

  /** A bare partial name is sought in the prefixes and then beside `caller`. */
  find(name: string, isPartial: boolean, caller?: Template): Template | undefined {
    const found = isPartial ? this.#partials : this.#templates;
    let template = found.get(name);
    if (template) return template;
    template = this.#search(name, isPartial, this.prefixes);
    if (template) found.set(name, template);
    else if (isPartial && caller && !caller.isInline && !name.includes("/")) {
      template = this.find(`${folderOf(caller.name)}/${name}`, true);
    }
    return template;
  }

  require(name: string, isPartial: boolean, caller?: Template): Template {
    const template = this.find(name, isPartial, caller);
    if (template) return template;
    throw this.#missing(name, isPartial, caller);
  }

  /** Whether the name has a template in any format, locale or variant. */
  existsInAnyFormat(name: string, isPartial: boolean): boolean {
    return this.#candidateNames(name, isPartial, this.prefixes).some((each) => this.#lookups.index.named(each));
  }

  /** What the template, and those that it names, can do. */
  reachOf(template: Template): CombinedFacts {
    if (!this.#facts.has(template)) this.#facts.set(template, combinedFactsOf(template, this));
    return this.#facts.get(template)!;
  }

  #candidateNames(name: string, isPartial: boolean, prefixes: readonly string[]): string[] {
    const base = (isPartial ? "_" : "") + baseOf(name);
    const folders = name.includes("/") ? [folderOf(name).replace(/^\//, "")] : isPartial ? prefixes : [...prefixes, ""];
    return (folders.length === 0 ? [""] : folders).map((folder) => (folder === "" ? base : `${folder}/${base}`));
  }

  #search(name: string, isPartial: boolean, prefixes: readonly string[]): Template | undefined {
    const dot = name.indexOf(".", name.lastIndexOf("/") + 1);
    const spelled = dot === -1 ? undefined : name.slice(dot);
    for (const candidate of this.#candidateNames(dot === -1 ? name : name.slice(0, dot), isPartial, prefixes)) {
      const templates = this.#lookups.index.named(candidate) ?? [];
      const best = spelled === undefined ? this.#best(templates) : this.#spelledOut(templates, spelled);
      if (best) return best;
    }
    return undefined;
  }

  /** A name such as `edit.html.ets` or `edit.html` picks its file, whatever the request's format. */
  #spelledOut(templates: readonly Template[], extensions: string): Template | undefined {
    return templates.find(({ origin: { locale, format, variant, handler } }) => {
      const details = (locale ? `.${locale}` : "") + (format ? `.${format}` : "") + (variant ? `+${variant}` : "");
      return extensions === details || extensions === `${details}.${handler}`;
    });
  }

  #best(templates: readonly Template[]): Template | undefined {
    let best: { template: Template; scores: number[] } | undefined;
    for (const template of templates) {
      const { rank, locale, variant, handler } = template.origin;
      const details = [
        preference(this.formats, template.format),
        preference(this.#locales, locale),
        preference(this.variants, variant),
        (this.handlers ?? this.#lookups.handlerNames).indexOf(handler),
      ];
      const scores = [rank, ...details];
      if (!details.includes(NO_MATCH) && (!best || isBetter(scores, best.scores))) best = { template, scores };
    }
    return best?.template;
  }

  /** The nearest name in the folders that were searched, else the nearest anywhere. */
  #suggestion(sought: readonly string[]): string {
    const nearMiss = sought.map((name) => this.#lookups.index.nearMiss(name)).find(Boolean);
    if (nearMiss)
      return ` There is ${nearMiss}, which is not a template's name: end it in .${this.defaultFormat}.ets, in lower case.`;
    const folders = sought.map(folderOf);
    const all = [...this.#lookups.index.names];
    for (const names of [all.filter((name) => folders.includes(folderOf(name))), all]) {
      const nearest = nearestName(baseOf(sought[0]!), names.map(baseOf));
      if (nearest !== undefined) return ` Did you mean "${names.find((name) => baseOf(name) === nearest)}"?`;
    }
    return ` Create ${sought[0]}.${this.defaultFormat}.ets.`;
  }

  #missing(name: string, isPartial: boolean, caller: Template | undefined): MissingTemplate {
    const { index } = this.#lookups;
    const { paths } = this.#lookups.settings;
    const beside = isPartial && caller && !caller.isInline ? [folderOf(caller.name)] : [];
    const sought = [...new Set(this.#candidateNames(name.slice(0, 200), isPartial, [...this.prefixes, ...beside]))];
    const others = sought.flatMap((each) => index.named(each) ?? []).map((template) => template.file);
    const hint = others.length > 0 ? ` There is only ${others.join(", ")}.` : this.#suggestion(sought);
    const variants = this.variants.length > 0 ? `; variants: ${this.variants.join(", ")}` : "";
    return new MissingTemplate(
      `Missing ${isPartial ? "partial" : "template"} ${describeValue(name)}. Sought ${sought.join(", ")} ` +
        `(formats: ${this.formats.join(", ")}; locale: ${this.locale}${variants}) ` +
        `in ${paths.length > 0 ? paths.join(", ") : "the given templates"}.${hint}`,
    );
  }
}
