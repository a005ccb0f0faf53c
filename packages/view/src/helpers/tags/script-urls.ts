/** Browsers skip control characters and spaces before a scheme, and tabs and line breaks inside it. */
const spelledLoosely = (scheme: string): string => [...scheme].join("[\\t\\n\\r]*");

const SCRIPT_URL = new RegExp(`^[\\0- ]*(?:${spelledLoosely("javascript:")}|${spelledLoosely("vbscript:")})`, "i");
const SLASH = 47;

/** Replaces a URL that would run as code with one that goes nowhere. */
export function withoutScript(url: string): string {
  return url.charCodeAt(0) !== SLASH && SCRIPT_URL.test(url) ? "about:invalid" : url;
}
