const REFERENCE = /%(?:%(?=[{<])|\{(\w+)\}|<(\w+)>(0?\d{1,2})?(?:\.(\d{1,2}))?([dfs]))/g;

export type Values = Readonly<Record<string, unknown>>;

/** Locale files written for Rails say `%{first_name}` where TypeScript passes `firstName`. */
function nameIn(values: Values, name: string): string | undefined {
  if (Object.hasOwn(values, name)) return name;
  const camelCased = name.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());
  return Object.hasOwn(values, camelCased) ? camelCased : undefined;
}

function printf(value: unknown, width = "", precision = "6", type = "s"): string {
  const text =
    type === "s" ? String(value) : type === "d" ? String(Math.trunc(Number(value))) : Number(value).toFixed(+precision);
  return text.padStart(Number(width), width.startsWith("0") ? "0" : " ");
}

/**
 * Splits a translation into its own text, at the even places, and the values of its `%{name}` and `%<name>.2f`.
 * `whenAbsent` gives what stands for a name that has no value.
 */
export function interpolationPieces(
  text: string,
  values: Values,
  whenAbsent: (name: string, reference: string) => string,
): unknown[] {
  const pieces: unknown[] = [];
  let end = 0;
  for (const match of text.matchAll(REFERENCE)) {
    const [reference, plainName, formattedName, width, precision, type] = match;
    const wanted = plainName ?? formattedName;
    const name = wanted === undefined ? undefined : nameIn(values, wanted);
    pieces.push(text.slice(end, match.index));
    end = match.index + reference.length;
    if (wanted === undefined) pieces.push("%");
    else if (name === undefined) pieces.push(whenAbsent(wanted, reference));
    else pieces.push(type ? printf(values[name], width, precision, type) : values[name]);
  }
  pieces.push(text.slice(end));
  return pieces;
}
