import { describeValue, isPlainObject } from "@millrace/support";
import { UndeliverableError } from "../message.js";

/** One mailbox: `"ann@example.com"`, `"Ann <ann@example.com>"` or `{ name, address }`. A string is never a list. */
export type MailAddress = string | { readonly name?: string | null | undefined; readonly address: string };

/** One mailbox, or a list of them. */
export type MailAddresses = MailAddress | readonly MailAddress[];

const LONGEST_ADDRESS = 254;
const LONGEST_NAME = 200;
const MOST_ADDRESSES = 1000;
const ADDRESS = /^[^\s\p{C}<>()[\]\\,;:"@]+@[\p{L}\p{M}\d][\p{L}\p{M}\d._-]*$/u;

/** A line break, or any other control character, becomes a space. */
export const oneLine = (text: string): string => text.replace(/[\p{Cc}\u2028\u2029]+/gu, " ").trim();

/** The last pair of brackets holds the address, so whatever a name contains stays in the name. */
function split(given: MailAddress): { name: unknown; address: unknown } {
  if (typeof given !== "string")
    return isPlainObject(given) ? { name: given.name ?? "", address: given.address } : { name: "", address: given };
  const text = given.trim();
  const opening = text.endsWith(">") ? text.lastIndexOf("<") : -1;
  if (opening === -1) return { name: "", address: text };
  return {
    name: text
      .slice(0, opening)
      .trim()
      .replace(/^"(.*)"$/s, "$1"),
    address: text.slice(opening + 1, -1),
  };
}

/** Gives the bare addresses, and adds their names to `names`. An error does not quote them, since it is logged. */
export function addressesOf(given: MailAddresses | undefined, field: string, names: Map<string, string>): string[] {
  const list: readonly MailAddress[] = given === undefined ? [] : [given].flat();
  if (list.length > MOST_ADDRESSES)
    throw new UndeliverableError(`A mail's ${field} is limited to ${MOST_ADDRESSES} addresses.`);
  return list.map((each) => {
    const { name, address } = split(each);
    if (typeof address !== "string" || typeof name !== "string") {
      throw new UndeliverableError(
        `A mail's ${field} must be an address or { name, address }, not ${describeValue(each)}.`,
      );
    }
    if (address.length > LONGEST_ADDRESS || !ADDRESS.test(address)) {
      throw new UndeliverableError(
        `A mail's ${field} must be one address such as "ann@example.com", with no line break. For several, give a list.`,
      );
    }
    if (oneLine(name) !== "") names.set(address, oneLine(name).slice(0, LONGEST_NAME));
    return address;
  });
}
