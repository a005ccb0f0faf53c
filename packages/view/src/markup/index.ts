export { escapeHtml } from "./escape.js";
export { type Block, EMPTY, isMarkup, Markup, type Printable, UnfinishedMarkupError } from "./markup.js";
export type { PlaceholderKind, PlaceholderShape } from "./parts.js";
export { h, html, joinMarkup, mapMarkup, raw, safeJoin } from "./safety.js";
