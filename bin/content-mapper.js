import { contentMapper } from "@millrace/cli";

await contentMapper(process.argv.slice(2));
