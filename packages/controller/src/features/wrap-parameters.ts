import { modelNameOf, singularize } from "@millrace/model";
import type { ControllerClass } from "@millrace/router";
import { ArgumentError, describeValue, isPlainObject } from "@millrace/support";
import { declareCallback, type Guard } from "../chain/callbacks.js";
import { assertOptions, toFilter, toList } from "../definition/filters.js";

const MEDIA_TYPES = {
  json: undefined,
  urlEncodedForm: "application/x-www-form-urlencoded",
  multipartForm: "multipart/form-data",
};

type BodyFormat = keyof typeof MEDIA_TYPES;

/** The options of `wrapParameters`. */
export interface WrapParametersOptions {
  /** The key to put them under. Default: the controller's name in the singular, such as `line_item`. */
  name?: string | undefined;
  /** The kinds of body to wrap. Default `"json"`. */
  format?: BodyFormat | readonly BodyFormat[] | undefined;
  /** Only these keys. Default: all of them. */
  include?: readonly string[] | undefined;
  /** Never these keys. */
  exclude?: readonly string[] | undefined;
}

/** Options, after an optional key or model class; or `false`, to stop what a parent class began. */
export type WrapParametersArguments =
  | [options?: WrapParametersOptions | false]
  | [nameOrModel: string | (abstract new (...args: never[]) => object), options?: WrapParametersOptions];

const OPTIONS: ReadonlySet<string> = new Set(["name", "format", "include", "exclude"]);

function wrapper({ name, format = "json", include, exclude = [] }: WrapParametersOptions): Guard {
  const formats = toList(format);
  const wrong = formats.find((each) => !Object.hasOwn(MEDIA_TYPES, each));
  if (wrong !== undefined) {
    throw new ArgumentError(
      `wrapParameters' format must be ${Object.keys(MEDIA_TYPES).join(", ")}, not ${describeValue(wrong)}.`,
    );
  }
  if (![include ?? [], exclude].every(Array.isArray))
    throw new ArgumentError("wrapParameters' include and exclude are lists of keys.");
  return ({ definition, environment, request }) => {
    const { mediaType } = request;
    if (mediaType === undefined) return;
    const isJson = request.settings.formats.nameOf(mediaType) === "json";
    if (!formats.some((each) => (each === "json" ? isJson : MEDIA_TYPES[each] === mediaType))) return;
    const key = name ?? singularize(definition.path.slice(definition.path.lastIndexOf("/") + 1));
    const leftOut = [...exclude, "_method", "_json", "utf8", environment.sessions.forgeryParam];
    if (!request.params.has(key))
      request.wrapBody(key, (each) => (include?.includes(each) ?? true) && !leftOut.includes(each));
  };
}

export function declareWrapping(owner: ControllerClass, [first = {}, second = {}]: WrapParametersArguments): void {
  const options = isPlainObject(first) ? first : second;
  assertOptions(options, OPTIONS, "wrapParameters");
  const named = typeof first === "function" ? modelNameOf(first).paramKey : first;
  const run =
    first === false ? (): void => {} : wrapper(typeof named === "string" ? { ...options, name: named } : options);
  const filter = toFilter({}, "wrapParameters");
  declareCallback(
    owner,
    { kind: "before", identity: declareWrapping, filter, compile: () => ({ kind: "before", run }) },
    true,
  );
}
