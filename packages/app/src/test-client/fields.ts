/** A value to send as a parameter. Objects and lists nest as `post[title]` and `ids[]`; a `File` is an upload. */
export type TestParam = string | number | boolean | null | undefined | Date | Blob | readonly TestParam[] | TestParams;

/** Fields for a query or a form, nested as `params` will have them. */
export interface TestParams {
  readonly [name: string]: TestParam;
}

export type Field = [name: string, value: string | Blob];

export const isNested = (value: TestParam): value is TestParams =>
  typeof value === "object" &&
  value !== null &&
  !(value instanceof Blob || value instanceof Date || Array.isArray(value));

export function fieldValue(value: TestParam): string | Blob {
  if (value instanceof Blob) return value;
  return value instanceof Date ? value.toISOString() : String(value ?? "");
}

function flatten(name: string, value: TestParam): Field[] {
  if (value === undefined) return [];
  if (Array.isArray(value)) return value.flatMap((item) => flatten(name.endsWith("[]") ? name : `${name}[]`, item));
  if (isNested(value)) return Object.entries(value).flatMap(([key, item]) => flatten(`${name}[${key}]`, item));
  return [[name, fieldValue(value)]];
}

export const fieldsOf = (params: TestParams): Field[] =>
  Object.entries(params).flatMap(([name, value]) => flatten(name, value));

export function toSearchParams(fields: Field[]): URLSearchParams {
  const pairs = fields.map(([name, value]): [string, string] => [
    name,
    typeof value === "string" ? value : ((value as File).name ?? ""),
  ]);
  return new URLSearchParams(pairs);
}

export function toFormData(fields: Field[]): FormData {
  const data = new FormData();
  for (const [name, value] of fields) data.append(name, value);
  return data;
}
