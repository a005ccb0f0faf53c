const SPECIAL = /["&'<>]/;

/** Turns text into HTML that is safe between tags and inside quoted attributes. */
export function escapeHtml(text: string): string {
  return SPECIAL.test(text) ? escapeEach(text) : text;
}

function escapeEach(text: string): string {
  let html = "";
  let copied = 0;
  for (let index = 0; index < text.length; index++) {
    const entity = entityFor(text.charCodeAt(index));
    if (entity === undefined) continue;
    html += text.slice(copied, index) + entity;
    copied = index + 1;
  }
  return html + text.slice(copied);
}

function entityFor(code: number): string | undefined {
  switch (code) {
    case 34:
      return "&quot;";
    case 38:
      return "&amp;";
    case 39:
      return "&#39;";
    case 60:
      return "&lt;";
    case 62:
      return "&gt;";
    default:
      return undefined;
  }
}
