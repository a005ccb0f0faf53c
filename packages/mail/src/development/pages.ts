import { html, type Markup, safeJoin } from "@millrace/view";
import type { MailAttachment, MailMessage } from "../message.js";

export interface Entry {
  readonly href: string;
  readonly title: string;
  readonly note: string;
}

const dataUrlOf = ({ mimeType, content }: MailAttachment): string =>
  `data:${mimeType};base64,${Buffer.from(content).toString("base64")}`;

function page(title: string, body: Markup): string {
  return String(html`<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta name="color-scheme" content="light dark"><title>${title}</title>
<style>
body { font: 16px/1.5 system-ui; max-width: 56rem; margin: 2rem auto; padding: 0 1rem }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0 1rem } dd { margin: 0 } dt, small { opacity: .7 }
iframe, pre { box-sizing: border-box; width: 100%; border: 1px solid #8886; border-radius: 6px }
iframe { height: 55vh; background: white; color-scheme: light } pre { padding: 1rem; white-space: pre-wrap; overflow-wrap: anywhere }
</style>${body}</html>`);
}

function list(entries: readonly Entry[], whenEmpty: string): Markup {
  if (entries.length === 0) return html`<p>${whenEmpty}</p>`;
  return html`<ul>${safeJoin(entries.map(({ href, title, note }) => html`<li><a href="${href}">${title}</a> <small>${note}</small></li>`))}</ul>`;
}

export function indexPage(delivered: readonly Entry[], previews: readonly Entry[]): string {
  return page(
    "Mail",
    html`<h1>Mail</h1><h2>Delivered</h2>${list(delivered, "Development sends nothing. Each mail that the app delivers appears here.")}
<h2>Previews</h2>${list(previews, "There are none in app/mailers/previews.")}`,
  );
}

/** The HTML part is shown in a frame that runs no script. Its links open in a new tab. */
function htmlPart({ html: part, attachments }: MailMessage): Markup | undefined {
  if (part === undefined) return undefined;
  const shown = attachments.reduce(
    (text, file) => (file.url ? text.replaceAll(file.url, () => dataUrlOf(file)) : text),
    part,
  );
  const document = `<base target="_blank">${shown}`;
  return html`<h2>HTML</h2><iframe title="The HTML part" sandbox="allow-popups allow-popups-to-escape-sandbox" srcdoc="${document}"></iframe>`;
}

export function messagePage(message: MailMessage, home: string): string {
  const { from, to, cc, bcc, replyTo, names, subject, headers, text, attachments } = message;
  const named = (addresses: readonly string[]): string =>
    addresses.map((address) => (names.has(address) ? `${names.get(address)} <${address}>` : address)).join(", ");
  const fields = {
    From: named([from]),
    To: named(to),
    Cc: named(cc),
    Bcc: named(bcc),
    "Reply-To": named(replyTo),
    ...headers,
  };
  const rows = Object.entries(fields).flatMap(([name, value]) =>
    value ? html`<dt>${name}</dt><dd>${value}</dd>` : [],
  );
  const files = attachments.map(
    (file) => html`<dt>File</dt><dd><a download="${file.filename}" href="${dataUrlOf(file)}">${file.filename}</a></dd>`,
  );
  const textPart = text === undefined ? undefined : html`<h2>Text</h2><pre>${text}</pre>`;
  return page(
    subject,
    html`<a href="${home}">All mail</a><h1>${subject}</h1><dl>${safeJoin([...rows, ...files])}</dl>${htmlPart(message)}${textPart}`,
  );
}
