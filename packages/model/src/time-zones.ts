const DAY = 86_400_000;
const OFFSET = /([+\u2212-])(\d\d):(\d\d)(?::(\d\d))?$/;

function offsetAt(instant: number, format: Intl.DateTimeFormat): number {
  const [, sign, hours = 0, minutes = 0, seconds = 0] = OFFSET.exec(format.format(instant)) ?? [];
  return (sign === "+" ? 1000 : -1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}

/**
 * The instant at which clocks in `timeZone` show `wallClock`, given as if it were UTC. A time that comes twice
 * is the earlier one, and a time that is skipped moves forward.
 */
export function instantIn(wallClock: number, timeZone: string): Date {
  if (timeZone === "UTC") return new Date(wallClock);
  const format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset", year: "numeric" });
  const before = offsetAt(wallClock - DAY, format);
  const after = offsetAt(wallClock + DAY, format);
  const offset = [before, after].find((each) => offsetAt(wallClock - each, format) === each);
  return new Date(wallClock - (offset ?? before));
}
