import type { MaybePromise } from "@millrace/support";

/** The forgery tokens and nonces that one request has handed out, none of which a cache may keep. */
export class Secrets {
  /** Those that filled a template's placeholders. */
  readonly filled: string[] = [];
  /** Those that the app holds as plain text, which no cache could replace. */
  exposed: readonly string[] = [];

  /** Runs a render whose text the app keeps. */
  async exposing(render: () => MaybePromise<string>): Promise<string> {
    const before = this.filled.length;
    const text = await render();
    this.exposed = [...this.exposed, ...this.filled.slice(before)];
    return text;
  }

  areIn(body: Buffer): boolean {
    return this.filled.some((secret) => body.includes(secret));
  }
}
