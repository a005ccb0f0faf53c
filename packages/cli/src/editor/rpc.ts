import type { Readable, Writable } from "node:stream";
import { toError } from "@millrace/support";

export type Methods = Readonly<Record<string, (params: never) => unknown>>;

interface Request {
  readonly id?: number | string;
  readonly method: string;
  readonly params: never;
}

const HEAD_END = "\r\n\r\n";
const UNKNOWN_METHOD = -32601;
const FAILED = -32603;

function answer({ method, params }: Request, methods: Methods): object {
  if (!Object.hasOwn(methods, method))
    return { error: { code: UNKNOWN_METHOD, message: `There is no method ${method}.` } };
  try {
    return { result: methods[method]!(params) ?? null };
  } catch (thrown) {
    return { error: { code: FAILED, message: toError(thrown).message } };
  }
}

/** Answers JSON-RPC requests in the framing of the language server protocol, until the input ends. */
export async function serve(input: Readable, output: Writable, methods: Methods): Promise<void> {
  let pending = Buffer.alloc(0);
  for await (const chunk of input) {
    pending = Buffer.concat([pending, chunk]);
    for (let headEnd = pending.indexOf(HEAD_END); headEnd !== -1; headEnd = pending.indexOf(HEAD_END)) {
      const start = headEnd + HEAD_END.length;
      const end = start + Number(/content-length: *(\d+)/i.exec(pending.toString("latin1", 0, headEnd))?.[1]);
      if (pending.length < end) break;
      const request: Request = JSON.parse(pending.toString("utf8", start, end));
      pending = pending.subarray(end);
      const body = JSON.stringify({ jsonrpc: "2.0", id: request.id, ...answer(request, methods) });
      if (request.id !== undefined) output.write(`Content-Length: ${Buffer.byteLength(body)}${HEAD_END}${body}`);
    }
  }
}
