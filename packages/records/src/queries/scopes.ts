import { ArgumentError } from "@millrace/support";
import type { RecordClass, StoredModel } from "../storing/state.js";
import { SOURCE } from "../tables/source.js";
import type { Plan } from "./plan.js";
import { PLAN, Query } from "./query.js";

type QueryClass<Made> = new (plan: Plan) => Made;

/** A class's own static methods that give a query, as methods of its queries. */
export type Scopes<Class> = {
  readonly [Name in Exclude<keyof Class, keyof Query<StoredModel> | "prototype">]: Class[Name] extends (
    ...args: infer Args
  ) => { whereNot: unknown }
    ? <Self>(this: Self, ...args: Args) => Self
    : never;
};

/** A query for a class's records, which has the class's scopes. */
export type QueryOf<Class extends RecordClass> = Query<InstanceType<Class>> & Scopes<Class>;

const classes = new WeakMap<object, Map<object, QueryClass<unknown>>>();

/** The static methods of the app's own classes, above what `recordOf` made. */
function scopeNames(recordClass: object): string[] {
  if (Object.hasOwn(recordClass, SOURCE)) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(recordClass)).filter(
    ([name, { value }]) => value?.constructor === Function && !(name in Query.prototype),
  );
  return [...own.map(([name]) => name), ...scopeNames(Object.getPrototypeOf(recordClass))];
}

/** A scope runs on its class and is then joined to the query, so it can only narrow what the query holds. */
function merged(plan: Plan, name: string, scope: unknown): Plan {
  const other = scope instanceof Query ? scope[PLAN] : undefined;
  if (!other || other.ownership || other.recordClass !== plan.recordClass) {
    throw new ArgumentError(
      `${plan.recordClass.name}.${name} does not give a query for its class, so it cannot follow one.`,
    );
  }
  return {
    ...plan,
    conditions: [...plan.conditions, ...other.conditions],
    values: { ...plan.values, ...other.values },
    order: [...plan.order, ...other.order],
    limit: other.limit ?? plan.limit,
    offset: other.offset ?? plan.offset,
  };
}

/** An instance of `base` that also has the scopes of the plan's class. */
export function queryWithScopes<Made>(base: QueryClass<Made>, plan: Plan): Made {
  const { recordClass } = plan;
  const byBase = classes.get(recordClass) ?? new Map<object, QueryClass<unknown>>();
  if (!byBase.has(base)) {
    const Scoped = class extends (base as unknown as typeof Query<StoredModel>) {};
    Object.defineProperty(Scoped, "name", { value: base.name });
    for (const name of scopeNames(recordClass).filter((each) => !(each in base.prototype))) {
      Reflect.set(Scoped.prototype, name, function (this: Query<StoredModel>, ...args: unknown[]) {
        return new Scoped(merged(this[PLAN], name, Reflect.apply(Reflect.get(recordClass, name), recordClass, args)));
      });
    }
    classes.set(recordClass, byBase.set(base, Scoped));
  }
  return new (byBase.get(base) as QueryClass<Made>)(plan);
}
