// The built copy, dist/db/migrate.js, is for production, as `millrace start` is.
if (import.meta.url.endsWith(".js")) process.env.NODE_ENV ||= "production";

const { closeDatabase, migrateDatabase } = await import("./index.js");

for (const name of await migrateDatabase()) console.log(`Applied ${name}.`);
await closeDatabase();
console.log("The database is up to date.");
