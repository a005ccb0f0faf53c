/** What a file called `name[.locale][.format][+variant].handler` says about itself. */
export interface FileName {
  /** The folder and the base, such as `posts/_post`. */
  readonly name: string;
  readonly locale: string | undefined;
  readonly format: string | undefined;
  readonly variant: string | undefined;
  readonly handler: string;
}

const LOCALE = /^(?:[a-z]{2}|[a-z]{2,3}(?:[-_][A-Za-z\d]{2,8})+)$/;
const FORMATS_THAT_LOOK_LIKE_LOCALES = new Set(["js", "md", "gz"]);

/** `undefined` when the path has no extension, or more of them than a template can have. */
export function parseFileName(path: string): FileName | undefined {
  const folder = path.slice(0, path.lastIndexOf("/") + 1);
  const file = path.slice(folder.length);
  const handlerAt = file.lastIndexOf(".");
  if (handlerAt < 1) return undefined;
  const stem = file.slice(0, handlerAt);
  const variantAt = stem.indexOf("+");
  const [base, ...details] = (variantAt === -1 ? stem : stem.slice(0, variantAt)).split(".");
  if (!base || details.length > 2) return undefined;
  const [first, second] = details;
  const hasLocale =
    second !== undefined || (LOCALE.test(first ?? "") && !FORMATS_THAT_LOOK_LIKE_LOCALES.has(first ?? ""));
  return {
    name: folder + base,
    locale: hasLocale ? first : undefined,
    format: hasLocale ? second : first,
    variant: variantAt === -1 ? undefined : stem.slice(variantAt + 1),
    handler: file.slice(handlerAt + 1),
  };
}

export const baseOf = (name: string): string => name.slice(name.lastIndexOf("/") + 1);

export const folderOf = (name: string): string => name.slice(0, Math.max(0, name.lastIndexOf("/")));
