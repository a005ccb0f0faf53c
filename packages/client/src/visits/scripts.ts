/** The policy that came with the first page still rules, so only its nonce counts. */
const PAGE_NONCE = document.querySelector<HTMLElement>("script[nonce]")?.nonce;

/** Swaps a response's own nonce for the page's. A script without it stays blocked. */
export function withPageNonce(html: string, { headers }: Response): string {
  const policy = headers.get("content-security-policy") ?? headers.get("content-security-policy-report-only");
  const nonce = /'nonce-(.{8,}?)'/.exec(policy ?? "")?.[1];
  return nonce && PAGE_NONCE ? html.replaceAll(nonce, PAGE_NONCE) : html;
}

/** A parsed script never runs, but a copy does. The promise is for one that later scripts must wait for. */
export function runScript(parsed: HTMLScriptElement, nonce: string | undefined): Promise<unknown> | undefined {
  const script = document.createElement("script");
  for (const { name, value } of parsed.attributes) if (name !== "data-turbo-eval") script.setAttribute(name, value);
  if (nonce) script.setAttribute("nonce", nonce);
  script.async = parsed.hasAttribute("async");
  script.text = parsed.text;
  parsed.replaceWith(script);
  if (!script.src || !script.isConnected || script.async || script.noModule || !/^$|script$|^module$/.test(script.type))
    return undefined;
  return new Promise((settled) => {
    script.addEventListener("load", settled);
    script.addEventListener("error", settled);
  });
}
