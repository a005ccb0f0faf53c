import { camelize, humanize, Model, underscore } from "@millrace/model";
import { didYouMean } from "@millrace/support";
import { CommandError } from "../command.js";
import { ResourceNames } from "./names.js";

/** How one kind of field appears in each generated file. In a column, `%` stands for its quoted name. */
interface FieldKind {
  readonly attribute: string;
  readonly sqlite: string;
  readonly postgres: string;
  readonly input: string;
  readonly inputOptions?: string;
  /** Two values for tests, as source code. */
  readonly samples: readonly [string, string];
  /** The function that declares it, if it holds files. */
  readonly attaches?: "hasOneAttached" | "hasManyAttached";
}

const TEXT = {
  attribute: '"string"',
  sqlite: "text(%)",
  postgres: "text(%)",
  samples: ['"First text"', '"Second text"'],
} as const;
const INTEGER = {
  attribute: '"integer"',
  sqlite: "integer(%)",
  postgres: "integer(%)",
  input: "numberField",
  samples: ["1", "2"],
} as const;
const FRACTION = { input: "numberField", inputOptions: 'step: "any"' };

const KINDS: Readonly<Record<string, FieldKind>> = {
  string: { ...TEXT, input: "textField" },
  text: { ...TEXT, input: "textArea", inputOptions: "rows: 6" },
  integer: INTEGER,
  float: {
    attribute: '"float"',
    sqlite: "real(%)",
    postgres: "doublePrecision(%)",
    ...FRACTION,
    samples: ["1.5", "2.5"],
  },
  decimal: {
    attribute: '"decimal"',
    sqlite: "decimal(%)",
    postgres: "numeric(%)",
    ...FRACTION,
    samples: ['"9.99"', '"19.90"'],
  },
  boolean: {
    attribute: '{ type: "boolean", default: false }',
    sqlite: 'integer(%, { mode: "boolean" }).notNull().default(false)',
    postgres: "boolean(%).notNull().default(false)",
    input: "checkBox",
    samples: ["true", "false"],
  },
  date: {
    attribute: '"date"',
    sqlite: "date(%)",
    postgres: "date(%)",
    input: "dateField",
    samples: ['"2031-04-09"', '"2031-05-10"'],
  },
  time: {
    attribute: '"time"',
    sqlite: "time(%)",
    postgres: "time(%)",
    input: "timeField",
    samples: ['"09:30"', '"14:45"'],
  },
  datetime: {
    attribute: '"datetime"',
    sqlite: 'integer(%, { mode: "timestamp_ms" })',
    postgres: "timestamp(%, { withTimezone: true })",
    input: "datetimeField",
    samples: ['new Date("2031-04-09T09:30Z")', 'new Date("2031-05-10T14:45Z")'],
  },
  references: INTEGER,
  attachment: { ...TEXT, attribute: '"file"', input: "fileField", attaches: "hasOneAttached" },
  attachments: {
    ...TEXT,
    attribute: '["file"]',
    input: "fileField",
    inputOptions: "multiple: true",
    attaches: "hasManyAttached",
  },
};

const GENERATED_MEMBERS = new Set(
  `id createdAt updatedAt save saveOrThrow update updateOrThrow destroy reload touch withLock changes savedChanges
  generateTokenFor belongsTo hasMany hasOne then`.split(/\s+/),
);

/** The model that a reference names. */
export interface Parent {
  readonly names: ResourceNames;
  /** False for a model that was generated on `Model.with`, which has no associations. */
  readonly isRecord: boolean;
  /** The attribute by which people know one. */
  readonly title: string;
}

export interface Field extends FieldKind {
  readonly name: string;
  readonly type: string;
  readonly column: string;
  readonly label: string;
  /** The first text field, by which a record is known. It must not be blank. */
  readonly isTitle: boolean;
  readonly parent: Parent | undefined;
}

export const FIELD_TYPES: readonly string[] = Object.keys(KINDS);

/** Reads words such as `title`, `dueOn:date` and `author:references`. */
export function parseFields(words: readonly string[], findParent: (names: ResourceNames) => Parent): Field[] {
  const fields: Field[] = [];
  const members = new Set<string>();
  for (const word of words) {
    const [given = "", type = "string", ...rest] = word.split(":");
    if (!/^[a-z][a-z\d]*(?:[_-][a-z\d]+)*$/i.test(given) || given.length > 60 || rest.length > 0) {
      throw new CommandError(`"${word}" cannot be a field. Write name or name:type, as in dueOn:date.`);
    }
    if (!Object.hasOwn(KINDS, type)) {
      throw new CommandError(
        `"${type}" is not a type of field.${didYouMean(type, FIELD_TYPES) || ` Use ${FIELD_TYPES.join(", ")}.`}`,
      );
    }
    const base = underscore(given.replaceAll("-", "_"));
    const column = type === "references" ? `${base}_id` : KINDS[type]!.attaches ? `${base}_data` : base;
    const name = camelize(type === "references" ? column : base);
    for (const member of new Set([camelize(base), camelize(column)])) {
      if (GENERATED_MEMBERS.has(member) || member in Model.prototype)
        throw new CommandError(`Every model has "${member}" already. Leave it out, or rename it.`);
      if (members.has(member)) throw new CommandError(`The field "${member}" is given twice.`);
      members.add(member);
    }
    const isTitle = (type === "string" || type === "text") && !fields.some((field) => field.isTitle);
    const parent = type === "references" ? findParent(new ResourceNames([base])) : undefined;
    fields.push({ ...KINDS[type]!, name, type, column, label: humanize(name), isTitle, parent });
  }
  return fields;
}
