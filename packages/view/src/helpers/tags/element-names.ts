// biome-ignore format: a word list
export const VOID_ELEMENTS = [
  "area", "base", "br", "col", "embed", "hr", "img", "input", "keygen", "link", "meta", "source", "track", "wbr",
] as const;

/** SVG elements that are written `<circle />` when they are empty. */
// biome-ignore format: a word list
export const SELF_CLOSING_ELEMENTS = [
  "animate", "animateMotion", "animateTransform", "circle", "ellipse", "line", "path", "polygon", "polyline", "rect",
  "set", "stop", "use", "view",
] as const;

// biome-ignore format: a word list
export const CONTAINER_ELEMENTS = [
  "a", "abbr", "address", "article", "aside", "audio", "b", "bdi", "bdo", "blockquote", "body", "button", "canvas",
  "caption", "cite", "code", "colgroup", "data", "datalist", "dd", "del", "details", "dfn", "dialog", "div", "dl", "dt",
  "em", "fieldset", "figcaption", "figure", "footer", "form", "h1", "h2", "h3", "h4", "h5", "h6", "head", "header",
  "hgroup", "html", "i", "iframe", "ins", "kbd", "label", "legend", "li", "main", "map", "mark", "math", "menu",
  "meter", "nav", "noscript", "object", "ol", "optgroup", "option", "output", "p", "picture", "pre", "progress", "q",
  "rp", "rt", "ruby", "s", "samp", "script", "search", "section", "select", "slot", "small", "span", "strong", "style",
  "sub", "summary", "sup", "table", "tbody", "td", "template", "textarea", "tfoot", "th", "thead", "time", "title",
  "tr", "u", "ul", "var", "video",
  "svg", "clipPath", "defs", "desc", "filter", "foreignObject", "g", "image", "linearGradient", "marker", "mask",
  "pattern", "radialGradient", "symbol", "text", "textPath", "tspan",
] as const;

/** Custom elements common enough to have a type. Like any unlisted name, they are written with hyphens. */
export const CUSTOM_ELEMENTS = ["turboFrame", "turboStream"] as const;
