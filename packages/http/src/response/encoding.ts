import type { Lifetime } from "./lifetime.js";

const BUFFER_BYTES = 192 * 1024;
const MOST_BUFFERS = 16;
const MOST_BYTES_PER_UNIT = 3;
/** Node pools smaller buffers itself. */
const SMALLEST = 2048;

const spare: Buffer[] = [];
let lent = 0;

/**
 * As `Buffer.from`, for bytes that nothing keeps once the response has ended. A page is written into a buffer
 * that is used again, which saves measuring the text and allocating for it.
 */
export function borrowUtf8(text: string, lifetime: Lifetime): Buffer {
  const fits = text.length >= SMALLEST && text.length * MOST_BYTES_PER_UNIT <= BUFFER_BYTES;
  if (!fits || lent === MOST_BUFFERS) return Buffer.from(text);
  const buffer = spare.pop() ?? Buffer.allocUnsafeSlow(BUFFER_BYTES);
  lent++;
  lifetime.onEnd(({ outcome }) => {
    lent--;
    // After any other end, a write may still be reading from it.
    if (outcome === "complete") spare.push(buffer);
  });
  return buffer.subarray(0, buffer.write(text));
}
