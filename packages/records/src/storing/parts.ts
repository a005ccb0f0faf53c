import { type Part, StoredModel, stateOf } from "./state.js";

/** How to make a part, as its getter said. */
class Declaration {
  readonly key: string;
  readonly create: (record: StoredModel) => Part;

  constructor(key: string, create: (record: StoredModel) => Part) {
    this.key = key;
    this.create = create;
  }
}

const DECLARING_METHODS: ReadonlySet<PropertyKey> = new Set(["belongsTo", "hasMany", "hasOne"]);
const probes = new WeakSet<object>();
const declarations = new WeakMap<object, ReadonlyMap<string, Declaration>>();

/** The record's part with this key, made on first use. `create` must use the record that it is given. */
export function partOf<Made extends Part>(
  record: StoredModel,
  key: string,
  create: (record: StoredModel) => Made,
): Made {
  if (probes.has(record)) throw new Declaration(key, create);
  const state = stateOf(record);
  state.parts ??= new Map();
  if (!state.parts.has(key)) state.parts.set(key, create(record));
  return state.parts.get(key) as Made;
}

/** The getters and setters of a record's class and its ancestors. The nearest of each name comes last. */
export function accessorsOf(prototype: object): [string, PropertyDescriptor][] {
  if (prototype === StoredModel.prototype) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(prototype)).filter(([, { get, set }]) => get || set);
  return [...accessorsOf(Object.getPrototypeOf(prototype)), ...own];
}

/**
 * Finds a class's parts by calling its getters on a stand-in. That stops a getter as soon as it declares a part or
 * reads anything else of the record, so none does its work.
 */
function discover(prototype: object): Map<string, Declaration> {
  const probe = new Proxy(prototype, {
    get(target, name) {
      if (DECLARING_METHODS.has(name)) return Reflect.get(target, name);
      throw undefined;
    },
  });
  probes.add(probe);
  const found = new Map<string, Declaration>();
  for (const [name, { get }] of new Map(accessorsOf(prototype))) {
    try {
      const value: unknown = get?.call(probe);
      if (value instanceof Promise) value.catch(() => {});
    } catch (thrown) {
      if (thrown instanceof Declaration) found.set(name, thrown);
    }
  }
  return found;
}

function declarationsFor(record: StoredModel): ReadonlyMap<string, Declaration> {
  const prototype: object = Object.getPrototypeOf(record);
  if (!declarations.has(prototype)) declarations.set(prototype, discover(prototype));
  return declarations.get(prototype)!;
}

/** The part behind the getter of this name. */
export function partNamed(record: StoredModel, name: string): Part | undefined {
  const declaration = declarationsFor(record).get(name);
  return declaration && partOf(record, declaration.key, declaration.create);
}

/** The name of the getter that gives this part. */
export function nameOfPart(record: StoredModel, part: Part): string | undefined {
  return [...declarationsFor(record)].find(([, { key }]) => stateOf(record).parts?.get(key) === part)?.[0];
}

export function partsOf(record: StoredModel): Part[] {
  for (const { key, create } of declarationsFor(record).values()) partOf(record, key, create);
  return [...(stateOf(record).parts?.values() ?? [])];
}

type Step = Exclude<keyof Part, "assign" | "ownColumns" | "hasPending">;

export async function tellParts(record: StoredModel, step: Step): Promise<void> {
  for (const part of partsOf(record)) await part[step]?.();
}
