import { serveConformanceApp } from "./app.js";

const server = await serveConformanceApp();
console.log(server.url);
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => server.close());
