// A deferred partial arrives late, as a template and a script that swaps it for its fallback. That script would not
// reach a frame or a morph, so this module swaps for it.

/** Its groups are the panel's number and its content. */
export const PANEL = /<template data-defer="(\d+)">(.*?)<\/template><script[^>]*>[^<]*"defer:\1"[^<]*<\/script>/s;

/** Hands over some HTML piece by piece: what is the page's own, and the panels in between. */
export function splitPanels(
  html: string,
  onText: (text: string) => void,
  onPanel: (id: string, content: string) => void,
): void {
  const pieces = html.split(PANEL);
  for (let at = 0; at < pieces.length; at += 3) {
    if (at > 0) onPanel(pieces[at - 2]!, pieces[at - 1]!);
    onText(pieces[at]!);
  }
}

/** A whole response, with each panel in its place. */
export function withPanelsInPlace(html: string): string {
  let page = "";
  splitPanels(
    html,
    (text) => {
      page += text;
    },
    (id, content) => {
      page = page.replace(new RegExp(`<!--defer:${id}-->.*?<!--/defer:${id}-->`, "s"), () => content);
    },
  );
  return page;
}

/** Puts a panel in its place, if that is inside `root`. A range also spans a `<tbody>` that the parser has added. */
export function placePanel(root: Node, id: string, content: string): void {
  const comments = document.createTreeWalker(root, NodeFilter.SHOW_COMMENT);
  const fallback = new Range();
  while (comments.nextNode()) {
    const comment = comments.currentNode as Comment;
    if (comment.data === `defer:${id}`) fallback.setStartBefore(comment);
    if (comment.data !== `/defer:${id}`) continue;
    fallback.setEndBefore(comment);
    fallback.deleteContents();
    return comment.replaceWith(Object.assign(document.createElement("template"), { innerHTML: content }).content);
  }
}
