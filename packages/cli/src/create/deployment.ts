import type { Database, Files } from "../templates.js";

const NODE_VERSION = 24;

function dockerfile(database: Database): string {
  const start = "node node_modules/millrace/bin/millrace.js start";
  // With exec, the server is the process that gets SIGTERM.
  const command = database === "none" ? `exec ${start}` : `node dist/db/migrate.js && exec ${start}`;
  return `# docker build -t app .
# docker run -p 3000:3000 -v storage:/app/storage -e SECRET_KEY_BASE=…${database === "postgres" ? " -e DATABASE_URL=…" : ""} app
FROM node:${NODE_VERSION}-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
COPY vendor vendor
RUN npm ci --include=dev
COPY . .
RUN npm run build && npm prune --omit=dev && rm -rf .millrace tmp storage

FROM node:${NODE_VERSION}-slim
ENV NODE_ENV=production
WORKDIR /app
COPY --from=build /app .
RUN mkdir storage tmp && chown node storage tmp
USER node
VOLUME /app/storage
EXPOSE 3000
CMD ["sh", "-c", "${command}"]
`;
}

const IGNORED = [
  ".git",
  ".github",
  ".env",
  ".env.*",
  ".millrace",
  "node_modules",
  "dist",
  "public/assets",
  "storage",
  "tmp",
];

const POSTGRES_SERVICE = `    services:
      postgres:
        image: postgres:17
        env:
          POSTGRES_PASSWORD: postgres
        ports: ["5432:5432"]
        options: --health-cmd pg_isready --health-interval 2s --health-retries 30
    env:
      TEST_DATABASE_URL: postgres://postgres:postgres@localhost:5432/app_test
`;

function workflow(database: Database): string {
  return `name: CI

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
${database === "postgres" ? POSTGRES_SERVICE : ""}    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: ${NODE_VERSION}
          cache: npm
      - run: npm ci
      - run: npm run check
      - run: npm test
      - run: npm run build
`;
}

/** A container image and a GitHub Actions workflow for a new app. */
export function deploymentFiles(database: Database): Files {
  return new Map([
    ["Dockerfile", dockerfile(database)],
    [".dockerignore", `${IGNORED.join("\n")}\n`],
    [".github/workflows/ci.yml", workflow(database)],
  ]);
}
