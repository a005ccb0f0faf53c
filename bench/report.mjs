export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

const format = (value, digits) =>
  value.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits });

/** The median, and then the lowest and highest. */
export const spread = (values, digits = 0) =>
  values.length === 1
    ? format(values[0], digits)
    : `${format(median(values), digits)} (${format(Math.min(...values), digits)}–${format(Math.max(...values), digits)})`;

/** Each round's figure over the other's in that same round, which cancels most of a shared machine's drift. */
export const ratios = (values, others) => values.map((value, round) => value / others[round]);

/** Runs every measure once a round, each round starting with another. Gives each one's results by name. */
export async function interleave(rounds, measures) {
  const names = Object.keys(measures);
  const results = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const index of names.keys()) {
      const name = names[(index + round) % names.length];
      results[name].push(await measures[name]());
    }
  }
  return results;
}

export function printTable(title, rows) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  console.log(`\n${title}\n`);
  for (const row of rows)
    console.log(
      `  ${row
        .map((cell, column) => cell.padEnd(widths[column]))
        .join("   ")
        .trimEnd()}`,
    );
}

/** Prints a figure that has no target, in line with those that have. */
export function printFigure(name, values, digits = 2) {
  console.log(`         ${name}: ${spread(values, digits)}`);
}

/** Prints whether a median is within `{ most }` or `{ least }`. */
export function printTarget(
  name,
  values,
  { most = Number.POSITIVE_INFINITY, least = Number.NEGATIVE_INFINITY },
  digits = 2,
) {
  const isMet = median(values) <= most && median(values) >= least;
  const bound = Number.isFinite(most) ? `at most ${format(most, digits)}` : `at least ${format(least, digits)}`;
  console.log(`  ${isMet ? "met   " : "MISSED"} ${name}: ${spread(values, digits)}; target ${bound}`);
}

/** The CPU time of one call of `work`, in microseconds, over `times` calls. */
export async function cpuTime(work, times) {
  const before = process.cpuUsage();
  for (let count = 0; count < times; count++) await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / times;
}
