import { createViews, defineRoutes, Errors, raw } from "millrace";

class Resource {
  index() {}
}

const routes = defineRoutes((r) => {
  r.root(Resource, "index");
  r.resources("posts", Resource, (posts) => posts.resources("comments", Resource));
  r.resources("authors", Resource);
});

export interface ViewCase {
  id: string;
  render: object;
  templates?: Record<string, string>;
  prefixes?: string[];
  assigns?: object;
}

type Json = Record<string, unknown>;

function buildRecord({ $model, $errors, $nested, ...attributes }: Json) {
  const recordClass = Object.defineProperties(class {}, {
    name: { value: $model },
    nestedAttributes: { value: $nested },
  });
  const record = Object.assign(new recordClass(), revive(attributes));
  if ($errors) {
    const errors = new Errors(record);
    for (const [attribute, messages] of Object.entries($errors as Record<string, string[]>)) {
      for (const message of messages) errors.add(attribute, message);
    }
    Object.assign(record, { errors });
  }
  return record;
}

function revive(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(revive);
  if (typeof value !== "object" || value === null) return value;
  if ("$date" in value) return new Date(value.$date as string);
  if ("$safe" in value) return raw(value.$safe);
  if ("$model" in value) return buildRecord(value);
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, revive(inner)]));
}

function classNames(error: unknown): string[] {
  if (!(error instanceof Error)) return [];
  const names = [];
  for (let type = Object.getPrototypeOf(error); type !== Object.prototype; type = Object.getPrototypeOf(type)) {
    names.push(type.constructor.name);
  }
  return [...names, ...classNames(error.cause)];
}

export async function answerViewCase({
  id,
  render,
  templates,
  prefixes = ["posts", "application"],
  assigns = {},
}: ViewCase) {
  try {
    const context = { prefixes, assigns: revive(assigns) as object, url: "http://example.com/posts?page=2" };
    return { id, output: await createViews({ templates, routes }).render(revive(render) as object, context) };
  } catch (error) {
    return { id, errors: classNames(error), message: (error as Error).message };
  }
}
