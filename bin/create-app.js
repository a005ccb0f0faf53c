#!/usr/bin/env node
import { createAppCommand } from "@millrace/cli";

await createAppCommand(process.argv.slice(2));
