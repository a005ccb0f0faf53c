import { ArgumentError, describeValue } from "@millrace/support";
import { assertOptions, toList } from "../../definition/filters.js";
import type { ActionContext } from "../../request/action-context.js";

const KEYWORDS = {
  self: "'self'",
  none: "'none'",
  unsafeInline: "'unsafe-inline'",
  unsafeEval: "'unsafe-eval'",
  unsafeHashes: "'unsafe-hashes'",
  wasmUnsafeEval: "'wasm-unsafe-eval'",
  strictDynamic: "'strict-dynamic'",
  reportSample: "'report-sample'",
  allowDuplicates: "'allow-duplicates'",
  script: "'script'",
  http: "http:",
  https: "https:",
  data: "data:",
  blob: "blob:",
  mediastream: "mediastream:",
  filesystem: "filesystem:",
  ws: "ws:",
  wss: "wss:",
};

const DIRECTIVES = [
  ...(["baseUri", "childSrc", "connectSrc", "defaultSrc", "fontSrc", "formAction", "frameAncestors"] as const),
  ...(["frameSrc", "imgSrc", "manifestSrc", "mediaSrc", "objectSrc", "scriptSrc", "scriptSrcAttr"] as const),
  ...(["scriptSrcElem", "styleSrc", "styleSrcAttr", "styleSrcElem", "workerSrc", "reportUri", "reportTo"] as const),
  ...([
    "requireTrustedTypesFor",
    "trustedTypes",
    "sandbox",
    "upgradeInsecureRequests",
    "blockAllMixedContent",
  ] as const),
];

/** A keyword, `"nonce"` for this response's nonce, or a host, scheme or hash as the header spells it. */
export type PolicySource = keyof typeof KEYWORDS | "nonce" | (string & {});

type Sources<C> = PolicySource | ((controller: C) => PolicySource | readonly PolicySource[]);

/** Each directive takes its sources, `true` if it needs none, or `false` to drop an inherited one. */
export type ContentSecurityPolicy<C = object> = {
  [Directive in (typeof DIRECTIVES)[number]]?: Sources<C> | readonly Sources<C>[] | boolean | undefined;
} & {
  /** Has browsers report what breaks the policy, without blocking it. */
  reportOnly?: boolean | undefined;
};

const POLICY_OPTIONS: ReadonlySet<string> = new Set([...DIRECTIVES, "reportOnly"]);

function spell(source: unknown, directive: string): string {
  if (typeof source !== "string" || !/^[!-~]+$/.test(source) || /[;,]/.test(source) || source === "nonce") {
    throw new ArgumentError(
      `The content security policy's ${directive} cannot hold ${describeValue(source)}. ` +
        'Give each source as its own string, without spaces, commas or semicolons, and "nonce" outside any function.',
    );
  }
  if (/^sha(?:256|384|512)-/.test(source)) return `'${source}'`;
  const keyword = source.replace(/-([a-z])/g, (_, letter: string) => letter.toUpperCase());
  return Object.hasOwn(KEYWORDS, keyword) ? KEYWORDS[keyword as keyof typeof KEYWORDS] : source;
}

type Piece = string | ((controller: object, nonce: string) => string);

const noncePiece: Piece = (_, nonce) => ` 'nonce-${nonce}'`;

function pieceFor(source: Sources<object>, directive: string): Piece {
  if (source === "nonce") return noncePiece;
  if (typeof source !== "function") return ` ${spell(source, directive)}`;
  return (controller) => toList(source(controller)).reduce((text, each) => `${text} ${spell(each, directive)}`, "");
}

/** A checked policy, with all of its header that is the same for every request already spelled out. */
export class Policy {
  readonly usesNonce: boolean;
  readonly #options: ContentSecurityPolicy;
  readonly #pieces: Piece[] = [];

  constructor(options: ContentSecurityPolicy) {
    assertOptions(options, POLICY_OPTIONS, "contentSecurityPolicy");
    this.#options = options;
    for (const [directive, sources] of Object.entries(options)) {
      if (directive === "reportOnly" || sources === false || sources === undefined) continue;
      const name = directive.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
      this.#pieces.push(this.#pieces.length > 0 ? `; ${name}` : name);
      if (sources !== true) this.#pieces.push(...toList(sources).map((source) => pieceFor(source, directive)));
    }
    this.usesNonce = this.#pieces.includes(noncePiece);
  }

  with(changes: Policy): Policy {
    return new Policy({ ...this.#options, ...changes.#options });
  }

  setHeader({ controller, response }: ActionContext, nonce: string): void {
    const name = this.#options.reportOnly ? "content-security-policy-report-only" : "content-security-policy";
    // A 304's headers replace the stored ones, and a new nonce would not match the stored page.
    if (this.#pieces.length === 0 || response.status === 304 || response.hasHeader(name)) return;
    let header = "";
    for (const piece of this.#pieces) header += typeof piece === "string" ? piece : piece(controller, nonce);
    response.setHeader(name, header);
  }
}
