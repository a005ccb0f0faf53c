import { createRequire } from "node:module";
import type { Schema } from "hast-util-sanitize";
import { cleanCss } from "./css.js";
import { type FragmentNode, parseFragment, serialize } from "./fragment.js";

const words = (list: string): string[] => list.split(/\s+/);

export const DEFAULT_TAGS: readonly string[] = words(`a abbr acronym address b big blockquote br cite code dd del dfn
  div dl dt em h1 h2 h3 h4 h5 h6 hr i img ins kbd li mark ol p pre samp small span strong sub sup time tt ul var`);

export const DEFAULT_ATTRIBUTES: readonly string[] = words(
  "abbr alt cite class datetime height href lang name src title width xml:lang",
);

const URL_ATTRIBUTES = new Set(
  words("action background cite data formaction href longdesc poster src xlink:href xml:base"),
);
const SCHEMES = words(`afs aim callto ed2k fax ftp gopher http https irc line mailto modem news nntp rsync rtsp sftp sms
  ssh tag tel telnet urn webcal xmpp`);
const KNOWN_SCHEME = `\\s*(?:${SCHEMES.join("|")}):`;
const INERT_DATA = "\\s*data:(?:image/(?:gif|jpeg|png|webp)|text/(?:css|plain))[;,]";
const RELATIVE = "[^:/?#]*(?:[/?#]|$)";
const SAFE_URL = new RegExp(`^(?:${KNOWN_SCHEME}|${INERT_DATA}|${RELATIVE})`, "i");

let library: typeof import("hast-util-sanitize") | undefined;

/** Every key is given, because the library fills a missing one from GitHub's schema. */
function schemaOf(tags: readonly string[], attributes: readonly string[]): Schema {
  return {
    tagNames: [...tags],
    attributes: { "*": attributes.map((name) => (URL_ATTRIBUTES.has(name) ? [name, SAFE_URL] : name)) },
    allowComments: false,
    allowDoctypes: false,
    ancestors: {},
    clobber: [],
    protocols: {},
    required: {},
    strip: [],
  };
}

function tidyAttributes(nodes: readonly FragmentNode[]): void {
  for (const node of nodes) {
    if (node.type !== "element") continue;
    const { properties } = node;
    if (properties.style !== undefined) properties.style = cleanCss(properties.style);
    if (properties.src?.trim() === "") delete properties.src;
    for (const name of ["href", "src", "action"]) {
      if (properties[name]) properties[name] = properties[name].trim().replace(/[ "]/g, encodeURIComponent);
    }
    tidyAttributes(node.children);
  }
}

/** Keeps the listed elements and attributes, and the text of the other elements. */
export function keepAllowed(html: string, tags: readonly string[], attributes: readonly string[]): string {
  library ??= createRequire(import.meta.url)("hast-util-sanitize") as typeof import("hast-util-sanitize");
  const children = parseFragment(html, (name) => tags.includes(name));
  const clean = library.sanitize({ type: "root", children }, schemaOf(tags, attributes));
  const nodes = (clean as { children: FragmentNode[] }).children;
  tidyAttributes(nodes);
  return serialize(nodes);
}
