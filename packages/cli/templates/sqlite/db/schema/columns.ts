import { customType } from "drizzle-orm/sqlite-core";

// SQLite keeps these as text. The name of the type tells a record how to cast a form's field.
const textOf = (type: string) => customType<{ data: string }>({ dataType: () => `${type}_text` });

export const date = textOf("date");
export const decimal = textOf("decimal");
export const time = textOf("time");
