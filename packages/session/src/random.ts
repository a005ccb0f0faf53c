import { randomBytes } from "node:crypto";

const BATCH_BYTES = 4096;

let batch: Buffer = Buffer.alloc(0);
let used = 0;

/** As `randomBytes`, for a few bytes. They are drawn in batches, since a call costs far more than its bytes do. */
export function fewRandomBytes(length: number): Buffer {
  if (used + length > batch.length) {
    batch = randomBytes(BATCH_BYTES);
    used = 0;
  }
  used += length;
  return batch.subarray(used - length, used);
}
