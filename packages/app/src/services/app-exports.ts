import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { listFiles } from "../static/public-folder.js";
import type { ServiceHost } from "./service.js";

const MODULE = /(?<!\.d|\.test|\.spec)\.m?[jt]s$/;

/** Loads every module below a folder such as `app/jobs`, but for those in its folder `except`, and gives all that they export. */
export async function exportsBelow(
  { codeRoot }: Pick<ServiceHost, "codeRoot">,
  folder: string,
  except?: string,
): Promise<unknown[]> {
  const found: unknown[] = [];
  for (const name of listFiles(join(codeRoot, folder)).filter((each) => MODULE.test(each))) {
    if (except !== undefined && name.startsWith(`${except}/`)) continue;
    found.push(...Object.values(await import(pathToFileURL(join(codeRoot, folder, name)).href)));
  }
  return [...new Set(found)];
}
