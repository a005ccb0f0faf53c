const LARGEST_ID = 2_147_483_647;

/** The id that a parameter names. Anything else gives 0, which no row has. */
export function toId(param: unknown): number {
  return /^\d{1,10}$/.test(String(param)) && Number(param) <= LARGEST_ID ? Number(param) : 0;
}
