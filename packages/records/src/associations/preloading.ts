import { LONGEST_LIST } from "../queries/conditions.js";
import { fieldsOf, type StoredModel, sourceFor, stateOf } from "../storing/state.js";
import { textOf } from "./keys.js";

/** One thing that can be asked of a record, and answered for many at once. */
export interface Question<Answer> {
  /** The same for every record that asks the same thing. */
  readonly signature: string;
  /** The record's column that the answer depends on. */
  readonly keyName: string;
  /** Whether it may hold a value of the record's own, in which case no sibling will ask it. */
  readonly mayBePersonal: boolean;
  /** The answers by the text of their key. */
  answer(keys: unknown[]): Promise<Map<string, Answer>>;
}

interface Load<Answer> {
  /** The connection's version when the answers were asked for. */
  version: object;
  answers: Map<string, Promise<Map<string, Answer>>>;
  asked: number;
  wholeLoads: number;
}

/** A loop that writes after each read would otherwise load the whole batch once for each record. */
const MOST_WHOLE_LOADS = 3;

/** Splits keys so that no statement has too many parameters. */
export async function inChunks<Item>(
  keys: readonly unknown[],
  load: (keys: unknown[]) => PromiseLike<Item[]>,
): Promise<Item[]> {
  const chunks: Item[][] = [];
  for (let start = 0; start < keys.length; start += LONGEST_LIST)
    chunks.push(await load(keys.slice(start, start + LONGEST_LIST)));
  return chunks.flat();
}

function keysOf(records: readonly StoredModel[], name: string): Map<string, unknown> {
  const keys = records.map((record) => fieldsOf(record)[name]).filter((key) => key !== null && key !== undefined);
  return new Map(keys.map((key) => [textOf(key), key]));
}

/**
 * Answers for one record, and on the way for all that came from its query. The answers last until the request ends
 * or writes something.
 */
export async function preload<Answer>(record: StoredModel, question: Question<Answer>): Promise<Answer | undefined> {
  const own = keysOf([record], question.keyName);
  const [text] = own.keys();
  if (text === undefined) return undefined;
  const state = stateOf(record);
  state.batch ??= { records: [record] };
  const { batch } = state;
  const { version } = sourceFor(record).connection.usageOf();
  batch.loads ??= new Map();
  const load = (batch.loads.get(question.signature) as Load<Answer>) ?? {
    version,
    answers: new Map(),
    asked: 0,
    wholeLoads: 0,
  };
  batch.loads.set(question.signature, load);
  if (load.version !== version) Object.assign(load, { version, answers: new Map() });

  const { answers } = load;
  if (!answers.has(text)) {
    const isShared = (load.asked++ > 0 || !question.mayBePersonal) && load.wholeLoads++ < MOST_WHOLE_LOADS;
    const keys = [...(isShared ? keysOf([record, ...batch.records], question.keyName) : own)].filter(
      ([each]) => !answers.has(each),
    );
    const answering = question.answer(keys.map(([, key]) => key));
    for (const [each] of keys) answers.set(each, answering);
    answering.catch(() => answers.clear());
  }
  return (await answers.get(text)!).get(text);
}
