const ANSWERS = {
  /** In µs, every thread's. */
  cpuTime() {
    const { user, system } = process.cpuUsage();
    return user + system;
  },

  /** In MB. It needs --expose-gc. */
  memory() {
    const resident = process.memoryUsage.rss() / 1e6;
    globalThis.gc();
    return { resident, heap: process.memoryUsage().heapUsed / 1e6 };
  },
};

/** Tells the benchmark where this server listens, and then answers its questions. */
export function announce(url) {
  process.send(url);
  process.on("disconnect", () => process.exit());
  process.on("message", (question) => process.send(ANSWERS[question]()));
}
