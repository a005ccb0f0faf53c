// Austin Appleby's MurmurHash3, in its x86_128 form with a seed of 0. It guards against accidents, not against attacks.

type Lanes = readonly [number, number, number, number];

const { imul } = Math;
const BLOCK_BYTES = 16;
const C1 = 0x239b961b;
const C2 = 0xab0e9789 | 0;
const C3 = 0x38b34ae5;
const C4 = 0xa1e38b93 | 0;

const lastBlock = Buffer.alloc(BLOCK_BYTES);

const rotate = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));
const scramble = (word: number, first: number, bits: number, second: number): number =>
  imul(rotate(imul(word, first), bits), second);

function avalanche(word: number): number {
  const once = imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/** Gives every lane a share of the others. */
function blend([a, b, c, d]: Lanes): Lanes {
  const sum = (a + b + c + d) | 0;
  return [sum, (b + sum) | 0, (c + sum) | 0, (d + sum) | 0];
}

function mixBlocks(words: DataView, end: number): Lanes {
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  for (let at = 0; at < end; at += BLOCK_BYTES) {
    a ^= scramble(words.getInt32(at, true), C1, 15, C2);
    a = (imul(rotate(a, 19) + b, 5) + 0x561ccd1b) | 0;
    b ^= scramble(words.getInt32(at + 4, true), C2, 16, C3);
    b = (imul(rotate(b, 17) + c, 5) + 0x0bcaa747) | 0;
    c ^= scramble(words.getInt32(at + 8, true), C3, 17, C4);
    c = (imul(rotate(c, 15) + d, 5) + (0x96cd1c35 | 0)) | 0;
    d ^= scramble(words.getInt32(at + 12, true), C4, 18, C1);
    d = (imul(rotate(d, 13) + a, 5) + 0x32ac3b17) | 0;
  }
  return [a, b, c, d];
}

/** 128 bits that depend on every byte, as 32 hexadecimal digits. */
export function fingerprint(bytes: Uint8Array): string {
  const { length } = bytes;
  const end = length - (length % BLOCK_BYTES);
  const [a, b, c, d] = mixBlocks(new DataView(bytes.buffer, bytes.byteOffset, length), end);
  for (let at = 0; at < BLOCK_BYTES; at++) lastBlock[at] = end + at < length ? bytes[end + at]! : 0;
  const mixed = blend([
    a ^ scramble(lastBlock.readInt32LE(0), C1, 15, C2) ^ length,
    b ^ scramble(lastBlock.readInt32LE(4), C2, 16, C3) ^ length,
    c ^ scramble(lastBlock.readInt32LE(8), C3, 17, C4) ^ length,
    d ^ scramble(lastBlock.readInt32LE(12), C4, 18, C1) ^ length,
  ]);
  const lanes = blend([avalanche(mixed[0]), avalanche(mixed[1]), avalanche(mixed[2]), avalanche(mixed[3])]);
  for (let lane = 0; lane < lanes.length; lane++) lastBlock.writeInt32LE(lanes[lane]!, 4 * lane);
  return lastBlock.toString("hex");
}
