import { describeValue } from "@millrace/support";
import { NotAcceptableError } from "../errors.js";
import { ANY_FORMAT, type Formats, isMediaType } from "../formats.js";

export interface Preference {
  readonly value: string;
  readonly quality: number | undefined;
}

/** Reads a header such as Accept or Accept-Encoding. */
export function parsePreferences(header: string): Preference[] {
  const entries = header.includes('"') ? header.replace(/"[^"]*"/g, (text) => text.replace(/[",;]/g, "")) : header;
  return entries.split(",").flatMap((entry) => {
    const [value, ...parameters] = entry.split(";").map((part) => part.trim().toLowerCase());
    const weight = parameters.find((parameter) => parameter.startsWith("q="));
    return value
      ? [{ value, quality: weight === undefined ? undefined : Number.parseFloat(weight.slice(2)) || 0 }]
      : [];
  });
}

const REFUSAL = /;\s*q=0(?:\.0*)?\s*(?:[,;]|$)/i;

/** Browsers list several types and then a wildcard whatever they want, so such a list says nothing. None refuses a type. */
export function isBrowserLike(accept: string): boolean {
  return accept.includes(ANY_FORMAT) && accept.includes(",") && !REFUSAL.test(accept);
}

function formatsFor(range: string, formats: Formats): string[] {
  if (range === ANY_FORMAT) return [ANY_FORMAT];
  if (range.endsWith("/*")) return formats.namesUnder(range.slice(0, -1));
  if (!isMediaType(range)) {
    throw new NotAcceptableError(`The Accept header names ${describeValue(range)}, which is not a media type.`);
  }
  const name = formats.nameOf(range);
  return name === undefined ? [] : [name];
}

/** The known formats that an Accept header asks for, best first. */
export function acceptedFormats(accept: string, formats: Formats): string[] {
  if (accept === ANY_FORMAT) return [ANY_FORMAT];
  const preferences = parsePreferences(accept);
  const refusals = preferences
    .filter(({ value, quality }) => quality === 0 && value !== ANY_FORMAT)
    .map(({ value }) => value);
  const refusedTypes = new Set(refusals.flatMap((type) => formats.nameOf(type) ?? []));
  const refusedRanges = new Set(
    refusals.flatMap((range) =>
      range.endsWith("/*") ? formats.names.filter((name) => formats.typeOf(name)!.startsWith(range.slice(0, -1))) : [],
    ),
  );
  const ranked = preferences
    .filter(({ quality }) => quality !== 0)
    .map(({ value, quality }) => ({ value, quality: quality ?? (value === ANY_FORMAT ? 0 : 1) }))
    .sort((a, b) => b.quality - a.quality);
  // At the same quality, a kind of XML such as Atom says more than XML does, so they change places.
  let xml = ranked.findIndex(({ value }) => formats.nameOf(value) === "xml");
  for (let index = xml + 1; xml !== -1 && ranked[index]?.quality === ranked[xml]!.quality; index++) {
    if (!ranked[index]!.value.endsWith("+xml")) continue;
    [ranked[xml], ranked[index]] = [ranked[index]!, ranked[xml]!];
    xml = index;
  }
  const ranges = new Set(ranked.map(({ value }) => value));
  const allowed = (range: string): string[] => {
    // A refusal gives way only to a range that is narrower than its own.
    const isAny = range === ANY_FORMAT;
    const names = isAny && refusedTypes.size + refusedRanges.size > 0 ? formats.names : formatsFor(range, formats);
    return names.filter((name) => !refusedTypes.has(name) && !(isAny && refusedRanges.has(name)));
  };
  return [...new Set([...ranges].flatMap(allowed))];
}
