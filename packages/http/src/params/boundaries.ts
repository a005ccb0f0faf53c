import { Transform, type TransformCallback } from "node:stream";
import { BadRequestError } from "../errors.js";

const LONGEST_PADDING = 256;
const LINE_END = Buffer.from("\r\n");
const NOTHING = Buffer.alloc(0);
/** What may follow a boundary: the two hyphens of the last one, or blanks and a line break. */
const ENDING = /^(?:(--)[ \t\r\n]|([ \t]*)\r\n)/;
const UNFINISHED_ENDING = /^(?:-{1,2}|[ \t]*\r?)$/;

/**
 * Busboy takes any line that starts with the boundary for one, and drops what follows without a word. This takes out
 * the blanks that the standard allows after a boundary, and refuses a line that only starts like one.
 */
export class BoundaryFilter extends Transform {
  readonly #boundary: Buffer;
  /** What could be the start of a boundary. The first has no line break of its own, so one is lent to it. */
  #held: Buffer = LINE_END;
  #isPastLast = false;

  constructor(contentType: string) {
    super();
    const [, quoted, bare] = /;\s*boundary=(?:"([^"]*)"|([^\s;]*))/i.exec(contentType) ?? [];
    this.#boundary = Buffer.from(`\r\n--${quoted ?? bare}`, "latin1");
  }

  override _transform(chunk: Buffer, _encoding: string, done: TransformCallback): void {
    if (this.#isPastLast) return done();
    const bytes = Buffer.concat([this.#held, chunk]);
    const { length } = this.#boundary;
    const kept: Buffer[] = [];
    let start = 0;
    let at = bytes.indexOf(this.#boundary);
    for (; at !== -1; at = bytes.indexOf(this.#boundary, start)) {
      const following = bytes.toString("latin1", at + length, at + length + LONGEST_PADDING + LINE_END.length);
      const [ending, last, padding = ""] = ENDING.exec(following) ?? [];
      if (ending === undefined && following.length <= LONGEST_PADDING + 1 && UNFINISHED_ENDING.test(following)) break;
      if (ending === undefined) {
        return done(
          new BadRequestError(
            "A line of the multipart body starts with its boundary, but is not one. Choose another boundary.",
          ),
        );
      }
      if (last) {
        this.#isPastLast = true;
        this.#held = NOTHING;
        return done(null, Buffer.concat([...kept, bytes.subarray(start, at + length + last.length)]));
      }
      kept.push(bytes.subarray(start, at + length));
      start = at + length + padding.length;
    }
    const end = at === -1 ? Math.max(start, bytes.length - length + 1) : at;
    this.#held = bytes.subarray(end);
    const rest = bytes.subarray(start, end);
    done(null, kept.length === 0 ? rest : Buffer.concat([...kept, rest]));
  }

  override _flush(done: TransformCallback): void {
    done(null, this.#held);
  }
}
