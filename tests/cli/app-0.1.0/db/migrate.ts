import { closeDatabase, migrateDatabase } from "./index.js";

await migrateDatabase();
await closeDatabase();
console.log("The database is up to date.");
