import { isTree, type Translation, type TranslationTree } from "./types.js";

/** One locale's translations by dotted key. */
export interface Dictionary {
  get(key: string): Translation | undefined;
  /** The key that this one stands for, when it, or a group that it is in, was written as a symbol. */
  linkFrom?(key: string): string | undefined;
  pluralForm(count: number): string;
}

/** The locale as `Intl` spells it, without the parts that it cannot read. */
export function intlLocaleOf(locale: string): string | undefined {
  for (const tag of [locale.replaceAll("_", "-"), locale.split(/[-_]/, 1)[0]!]) {
    try {
      return Intl.getCanonicalLocales(tag)[0];
    } catch {
      // Such as zh-YUE, whose language alone will do.
    }
  }
  return undefined;
}

/** The language's plural rules, loaded on first use. */
export function pluralFormOf(locale: string): (count: number) => string {
  let rules: Intl.PluralRules | undefined;
  return (count) => {
    rules ??= new Intl.PluralRules([intlLocaleOf(locale) ?? "en", "en"]);
    return rules.select(count);
  };
}

/** Takes over the tree, in which a symbol names another key. */
export function dictionaryOf(locale: string, root: TranslationTree): Dictionary {
  const entries = new Map<string, Translation>();
  const links = new Map<string, string>();
  const add = (tree: Record<string, Translation | symbol>, prefix: string): void => {
    for (const [name, given] of Object.entries(tree)) {
      const value = typeof given === "symbol" ? given.description! : given;
      if (typeof given === "symbol") links.set(prefix + name, given.description!);
      tree[name] = value;
      entries.set(prefix + name, value);
      if (isTree(value)) add(value, `${prefix}${name}.`);
    }
    Object.freeze(tree);
  };
  add(root, "");
  const linkFrom = (key: string): string | undefined => {
    for (let end = key.length; end > 0; end = key.lastIndexOf(".", end - 1)) {
      const target = links.get(key.slice(0, end));
      if (target !== undefined) return target + key.slice(end);
    }
    return undefined;
  };
  return { get: (key) => entries.get(key), pluralForm: pluralFormOf(locale), ...(links.size > 0 && { linkFrom }) };
}
