import { readFileSync } from "node:fs";
import { STATUS_CODES } from "node:http";
import { join } from "node:path";
import { decodeText, EncodingError } from "@millrace/support";
import type { Logger } from "pino";
import { PLAIN_PAGE_STYLES } from "./styles.js";

const ADVICE: Record<number, string> = {
  404: "There is no page at this address. It may have moved, or the link may be mistyped.",
  413: "What was sent is larger than this site accepts.",
  422: "The change was not accepted. Go back, reload the page and try again.",
  429: "Wait a moment, then try again.",
};

export const reasonOf = (status: number): string => STATUS_CODES[status] ?? "Error";

function builtInPage(status: number): string {
  const advice =
    ADVICE[status] ?? (status < 500 ? "This request could not be accepted." : "Something went wrong on our side.");
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="robots" content="noindex">
<title>${reasonOf(status)} (${status})</title>
<style>${PLAIN_PAGE_STYLES}</style>
</head>
<body><main><p>${status}</p><h1>${reasonOf(status)}</h1><p>${advice}</p></main></body>
</html>
`;
}

/** The pages that visitors see: `public/<status>.html`, or a built-in one. Each is read once. */
export class PublicPages {
  readonly #folder: string;
  readonly #logger: Logger;
  readonly #pages = new Map<number, string>();

  constructor(folder: string, logger: Logger) {
    this.#folder = folder;
    this.#logger = logger;
  }

  pageFor(status: number): string {
    const page = this.#pages.get(status) ?? this.#read(status) ?? builtInPage(status);
    this.#pages.set(status, page);
    return page;
  }

  #read(status: number): string | undefined {
    const file = join(this.#folder, `${status}.html`);
    try {
      return decodeText(readFileSync(file));
    } catch (error) {
      if (error instanceof EncodingError) this.#logger.warn(`${file} is not used: ${error.message}. Save it as UTF-8.`);
      return undefined;
    }
  }
}
