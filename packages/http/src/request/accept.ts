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

/** Browsers list several types and then a wildcard whatever they want, so such a list says nothing. */
export function isBrowserLike(accept: string): boolean {
  return accept.includes(ANY_FORMAT) && accept.includes(",");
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
  const refused = preferences.flatMap(({ value, quality }) => (quality === 0 ? (formats.nameOf(value) ?? []) : []));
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
  return [...new Set([...ranges].flatMap((range) => formatsFor(range, formats)))].filter(
    (name) => !refused.includes(name),
  );
}
