export const ROUND_MODES = ["up", "down", "ceiling", "floor", "halfUp", "halfDown", "halfEven"] as const;

export type RoundMode = (typeof ROUND_MODES)[number];

/** Longer text is not read as a number, because big-integer arithmetic is worse than linear. */
const LONGEST_NUMBER = 1000;
const WRITTEN = /^([+-]?)(\d*)(?:\.(\d*))?$/;

const tenTo = (power: number): bigint => 10n ** BigInt(power);

/** An exact decimal number: `digits` × 10^-`scale`. */
export class Decimal {
  readonly isNegative: boolean;
  readonly #digits: bigint;
  readonly #scale: number;

  constructor(isNegative: boolean, digits: bigint, scale: number) {
    this.isNegative = isNegative && digits !== 0n;
    this.#digits = scale < 0 ? digits * tenTo(-scale) : digits;
    this.#scale = Math.max(scale, 0);
  }

  /** Reads a number by the digits it prints as, so 1.005 is exactly that. Text may not have an exponent. */
  static from(value: unknown): Decimal | undefined {
    const text = String(value).trim();
    const [written = "", exponent = 0] = typeof value === "string" ? [text] : text.split(/e(?=[+-]\d{1,3}$)/);
    const match = written.length > LONGEST_NUMBER ? null : WRITTEN.exec(written);
    const [, sign, whole = "", fraction = ""] = match ?? [];
    if (whole + fraction === "") return undefined;
    return new Decimal(sign === "-", BigInt(whole + fraction), fraction.length - Number(exponent));
  }

  /** The power of ten of the first digit: 2 for 123, -2 for 0.05, and 0 for zero. */
  get magnitude(): number {
    return this.#digits === 0n ? 0 : String(this.#digits).length - this.#scale - 1;
  }

  /** The size of the whole part. */
  get whole(): bigint {
    return this.#digits / tenTo(this.#scale);
  }

  abs(): Decimal {
    return new Decimal(false, this.#digits, this.#scale);
  }

  /** Multiplies by `factor` × 10^`power`. */
  scaled(power: number, factor = 1n): Decimal {
    return new Decimal(this.isNegative, this.#digits * factor, this.#scale - power);
  }

  /** Negative `places` round to tens, hundreds and so on. */
  round(places: number, mode: RoundMode): Decimal {
    if (places >= this.#scale) return this;
    const unit = tenTo(this.#scale - places);
    const kept = this.#digits / unit;
    const twiceRest = (this.#digits % unit) * 2n;
    const goesUp: Record<RoundMode, boolean> = {
      up: twiceRest > 0n,
      down: false,
      ceiling: twiceRest > 0n && !this.isNegative,
      floor: twiceRest > 0n && this.isNegative,
      halfUp: twiceRest >= unit,
      halfDown: twiceRest > unit,
      halfEven: twiceRest > unit || (twiceRest === unit && kept % 2n === 1n),
    };
    return new Decimal(this.isNegative, goesUp[mode] ? kept + 1n : kept, places);
  }

  /** The signed whole part and the fraction, padded or cut to `places`. */
  split(places = this.#scale): [whole: string, fraction: string] {
    const digits = String(this.#digits).padStart(this.#scale + 1, "0");
    const point = digits.length - this.#scale;
    const sign = this.isNegative ? "-" : "";
    return [sign + digits.slice(0, point), digits.slice(point, point + places).padEnd(places, "0")];
  }
}
