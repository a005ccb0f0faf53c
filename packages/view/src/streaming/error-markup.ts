import { escapeHtml } from "../markup/index.js";

const OVERLAY_STYLE =
  "#millrace-errors{all:initial;display:block;position:fixed;inset:auto 0 0;z-index:2147483647;max-height:70vh;" +
  "overflow:auto;box-sizing:border-box;padding:1rem 1.5rem;border-top:4px solid #e5484d;background:#1c1719;" +
  "color:#f5eeee;font:15px/1.5 system-ui,sans-serif}#millrace-errors summary{cursor:pointer;font-weight:600}" +
  "#millrace-errors pre{margin:1rem 0 0;padding:0;background:none;color:inherit;white-space:pre-wrap;" +
  "font:13px/1.5 ui-monospace,monospace}";

/** What development shows over a page that recovered from errors, or broke off. */
export function errorOverlay(errors: readonly Error[], nonceAttribute: string): string {
  const title = errors.length === 1 ? "An error" : "Errors";
  const details = errors.map((error) => `<pre>${escapeHtml(`${error.name}: ${error.message}`)}</pre>`).join("");
  return (
    `<details id="millrace-errors" open><summary>${title} while this page was streaming</summary>${details}</details>` +
    `<script${nonceAttribute}>{const s=new CSSStyleSheet;s.replaceSync("${OVERLAY_STYLE}");` +
    "document.adoptedStyleSheets=[...document.adoptedStyleSheets,s]}</script>"
  );
}

/** What ends a page whose layout failed after its first byte. */
export function defaultCompletion(nonceAttribute: string, basePath = ""): string {
  const page = JSON.stringify(`${basePath}/500.html`).replaceAll("<", "%3C");
  return `<script${nonceAttribute}>window.location=${page}</script></html>`;
}
