const SLAB_BYTES = 512 * 1024;
const MOST_BYTES_PER_UNIT = 3;
/** Node pools smaller buffers itself, and a larger text would waste much of a slab. */
const SMALLEST = 2048;
const LARGEST = SLAB_BYTES / (4 * MOST_BYTES_PER_UNIT);

let slab = Buffer.alloc(0);
let used = 0;

/** As `Buffer.from`, but a page is written into a shared slab, which saves measuring it and allocating for it. */
export function toUtf8(text: string): Buffer {
  if (text.length < SMALLEST || text.length > LARGEST) return Buffer.from(text);
  if (slab.length - used < text.length * MOST_BYTES_PER_UNIT) {
    slab = Buffer.allocUnsafeSlow(SLAB_BYTES);
    used = 0;
  }
  const start = used;
  used += slab.write(text, start);
  return slab.subarray(start, used);
}
