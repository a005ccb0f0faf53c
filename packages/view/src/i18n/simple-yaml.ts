const ENTRY = /^( *)([a-z][\w-]*):(?: +(?:"([^"\\]*)"|'([^']*)'|(\p{L}[^:#]*?)))? *$/iu;
const COMMENT_OR_BLANK = /^ *(?:#.*)?$/;
const SPECIAL_WORD = /^(?:null|true|false)$/i;
const UNPRINTABLE = /[^\n -~\u00a1-\u2027\u202f-\ufefe]/;

type Tree = Record<string, unknown>;

/**
 * Reads YAML that holds only groups and one-line texts, as a small locale file does, and gives `undefined` for any
 * other. Loading the YAML library would take a good part of an app's start.
 */
export function parseSimpleYaml(text: string): object | undefined {
  if (UNPRINTABLE.test(text.replace(/[\u{10000}-\u{10ffff}]/gu, ""))) return undefined;
  const root: Tree = {};
  const open = [{ indent: 0, tree: root }];
  let groupKey: string | undefined;
  for (const line of text.replace(/^---\n/, "").split("\n")) {
    if (COMMENT_OR_BLANK.test(line)) continue;
    const [, spaces = "", key, doubleQuoted, singleQuoted, plain] = (line.length < 1000 && ENTRY.exec(line)) || [];
    if (key === undefined || SPECIAL_WORD.test(key) || SPECIAL_WORD.test(plain ?? "")) return undefined;
    if (groupKey !== undefined && spaces.length > open.at(-1)!.indent) {
      const tree: Tree = {};
      open.at(-1)!.tree[groupKey] = tree;
      open.push({ indent: spaces.length, tree });
    }
    while (spaces.length < open.at(-1)!.indent) open.pop();
    const { indent, tree } = open.at(-1)!;
    if (spaces.length !== indent) return undefined;
    tree[key] = doubleQuoted ?? singleQuoted ?? plain ?? null;
    groupKey = tree[key] === null ? key : undefined;
  }
  return root;
}
