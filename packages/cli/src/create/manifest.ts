import type { Database } from "../templates.js";

type Versions = Record<string, string>;

const DRIZZLE = { "drizzle-orm": "^0.45.4" };
const DRIZZLE_KIT = { "drizzle-kit": "^0.31.11" };

const PACKAGES: Record<Database, { needed: Versions; tools: Versions }> = {
  sqlite: { needed: { "@libsql/client": "^0.18.0", ...DRIZZLE }, tools: DRIZZLE_KIT },
  postgres: { needed: { ...DRIZZLE, pg: "^8.23.1" }, tools: { "@types/pg": "^8.23.1", ...DRIZZLE_KIT } },
  none: { needed: {}, tools: {} },
};

const TOOLS = { "@types/node": "^20.19.43", tsx: "^4.23.16", typescript: "^7.1.2", vitest: "^4.1.12" };

const sorted = (versions: Versions): Versions =>
  Object.fromEntries(Object.entries(versions).sort(([a], [b]) => a.localeCompare(b, "en")));

export function packageJson(name: string, database: Database, tarball: string): string {
  const { needed, tools } = PACKAGES[database];
  const manifest = {
    name,
    private: true,
    type: "module",
    engines: { node: ">=20.19" },
    scripts: {
      dev: "millrace dev",
      build: "millrace build",
      start: "millrace start",
      test: "vitest run",
      check: "millrace check",
      ...(database !== "none" && {
        "db:generate": "drizzle-kit generate",
        "db:migrate": "tsx db/migrate.ts",
        "db:seed": "tsx db/seeds.ts",
      }),
    },
    dependencies: sorted({ "@hotwired/turbo": "^8.0.23", millrace: `file:${tarball}`, zod: "^4.6.7", ...needed }),
    devDependencies: sorted({ ...TOOLS, ...tools }),
  };
  return `${JSON.stringify(manifest, null, 2)}\n`;
}

const DATABASE_NOTES: Record<Database, string> = {
  sqlite: "Each environment has its own database in `storage/`, as `db/index.ts` says. `DATABASE_URL` names another.",
  postgres:
    "Each environment has its own database on localhost, as `db/index.ts` says. `DATABASE_URL` names another, and tests then use that database's name with `_test` after it, or `TEST_DATABASE_URL`.",
  none: "This app has no database.",
};

export function readme(title: string, database: Database): string {
  const ifDatabase = (text: string): string => (database === "none" ? "" : text);
  return `# ${title}

A Millrace app. The manual is in \`node_modules/millrace/docs\`.

\`\`\`sh
npm install
${ifDatabase("npm run db:migrate\n")}npm run dev
\`\`\`

| Command | What it does |
|---|---|
| \`npm run dev\` | Serves the app on port 3000, and reloads on every change |
| \`npm run check\` | Type-checks the code and the templates |
| \`npm test\` | Runs \`tests/\` |
| \`npx millrace generate\` | Lists the generators |
| \`npx millrace console\` | Opens a REPL with the app and its models |
| \`npx millrace routes\` | Prints the routes |
${ifDatabase("| `npm run db:generate` | Writes a migration for your changes to `db/schema` |\n| `npm run db:migrate` | Applies the migrations |\n| `npm run db:seed` | Runs `db/seeds.ts` |\n")}
${DATABASE_NOTES[database]}

## Production

\`\`\`sh
npm ci
npm run build
npm prune --omit=dev
${ifDatabase("node dist/db/migrate.js\n")}npm start
\`\`\`

The \`Dockerfile\` takes the same steps. Set \`SECRET_KEY_BASE\` there to the output of \`openssl rand -hex 32\`. Here it is in \`.env\`, which git ignores.

Commit \`vendor/\`: it holds the copy of Millrace that this app installs.
`;
}
