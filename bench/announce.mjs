/** Tells the benchmark where this server listens, and then its CPU time in µs, every thread's, whenever it asks. */
export function announce(url) {
  process.send(url);
  process.on("disconnect", () => process.exit());
  process.on("message", () => {
    const { user, system } = process.cpuUsage();
    process.send(user + system);
  });
}
