#!/usr/bin/env node
import { millrace } from "@millrace/cli";

await millrace(process.argv.slice(2));
