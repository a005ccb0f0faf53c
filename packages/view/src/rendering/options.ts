import { ArgumentError, assertKnownOptions, assertNotFromRequest, describeValue } from "@millrace/support";
import type { Locals, RenderOptions } from "../context/render-options.js";
import type { Lookup, LookupDetails } from "../lookup/lookup.js";

export const RENDER_OPTIONS: ReadonlySet<string> = new Set<keyof RenderOptions>([
  "template",
  "partial",
  "inline",
  "type",
  "file",
  "plain",
  "body",
  "html",
  "renderable",
  "locals",
  "layout",
  "object",
  "as",
  "collection",
  "spacerTemplate",
  "concurrency",
  "cached",
  "defer",
  "fallback",
  "formats",
  "variants",
  "locale",
  "handlers",
]);

export const NO_LOCALS: Locals = Object.freeze({});

export function checkOptions(options: RenderOptions): void {
  assertNotFromRequest(options, "render");
  assertKnownOptions(options, RENDER_OPTIONS, "render");
}

export function checkedLocals(locals: unknown): Locals {
  if (locals === undefined || locals === null) return NO_LOCALS;
  if (typeof locals === "object" && !Array.isArray(locals)) {
    // A local hides a helper of the same name, so a visitor must not choose the names.
    assertNotFromRequest(locals, "render");
    return locals as Locals;
  }
  throw new ArgumentError(`render's locals must be an object, not ${describeValue(locals)}.`);
}

export function checkedName(name: unknown, option: string): string {
  if (typeof name === "string") return name;
  throw new ArgumentError(`render's ${option} must be a string, not ${describeValue(name)}.`);
}

export const toList = (value: string | readonly string[]): readonly string[] =>
  typeof value === "string" ? [value] : value;

function localesOf(given: string | readonly string[]): Partial<LookupDetails> {
  const [locale, ...otherLocales] = [given].flat().map((each) => checkedName(each, "locale"));
  return locale === undefined ? {} : { locale, otherLocales: otherLocales.length > 0 ? otherLocales : undefined };
}

/** The lookup that a render's `formats`, `variants`, `locale` and `handlers` ask for. */
export function narrowLookup(lookup: Lookup, { formats, variants, locale, handlers }: RenderOptions): Lookup {
  if (formats === undefined && variants === undefined && locale === undefined && handlers === undefined) return lookup;
  const changes: Partial<LookupDetails> = {
    ...(formats && { formats: toList(formats) }),
    ...(variants && { variants: toList(variants) }),
    ...(locale && localesOf(locale)),
    ...(handlers && { handlers: toList(handlers) }),
  };
  const narrowed = lookup.with(changes);
  return formats ? narrowed.preferring(narrowed.formats[0]) : narrowed;
}
