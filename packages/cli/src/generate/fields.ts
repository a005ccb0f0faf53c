import { camelize, humanize, Model, underscore } from "@millrace/model";
import { didYouMean } from "@millrace/support";
import { CommandError } from "../command.js";
import { ResourceNames, segmentsOf } from "./names.js";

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

/** A field's tie to its parent. */
export interface Reference extends Parent {
  /** The name of its getter: `owner` for `owner:references:User`. */
  readonly role: string;
  /** Whether the table's references alone would not tell which column is meant. */
  readonly needsKey: boolean;
  readonly isOptional: boolean;
}

export interface Field extends FieldKind {
  readonly name: string;
  readonly type: string;
  readonly column: string;
  readonly label: string;
  /** The first text field, by which a record is known. It must not be blank. */
  readonly isTitle: boolean;
  readonly parent: Reference | undefined;
}

type FindParent = (names: ResourceNames) => Parent;

export const FIELD_TYPES: readonly string[] = Object.keys(KINDS);

function referenceIn(word: string, base: string, extras: readonly string[], findParent: FindParent): Reference {
  const [model, ...unknown] = extras.filter((extra) => extra !== "optional");
  if (unknown.length > 0 || (model !== undefined && !/^[A-Z]/.test(model))) {
    throw new CommandError(
      `"${word}" cannot be a reference. Add only a model or "optional", as in owner:references:User:optional.`,
    );
  }
  const parent = findParent(new ResourceNames(model === undefined ? [base] : segmentsOf(model, "")));
  const role = model === undefined ? parent.names.one : camelize(base);
  return { ...parent, role, needsKey: model !== undefined, isOptional: extras.includes("optional") };
}

/** The models that the fields refer to, each once. */
export function parentsOf(fields: readonly Field[]): Parent[] {
  return [...new Map(fields.flatMap(({ parent }) => (parent ? [[parent.names.model, parent] as const] : []))).values()];
}

/** Of two references to one model, each must name its column. */
function withKeys(fields: readonly Field[]): Field[] {
  return fields.map((field) => {
    const { parent } = field;
    const isShared =
      parent && fields.some((other) => other !== field && other.parent?.names.model === parent.names.model);
    return isShared ? { ...field, parent: { ...parent, needsKey: true } } : field;
  });
}

/** Reads words such as `title`, `dueOn:date`, `post:references` and `owner:references:User`. */
export function parseFields(words: readonly string[], findParent: FindParent): Field[] {
  const fields: Field[] = [];
  const members = new Set<string>();
  for (const word of words) {
    const [given = "", type = "string", ...rest] = word.split(":");
    if (
      !/^[a-z][a-z\d]*(?:[_-][a-z\d]+)*$/i.test(given) ||
      given.length > 60 ||
      (rest.length > 0 && type !== "references")
    ) {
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
    const parent = type === "references" ? referenceIn(word, base, rest, findParent) : undefined;
    fields.push({ ...KINDS[type]!, name, type, column, label: humanize(name), isTitle, parent });
  }
  return withKeys(fields);
}
