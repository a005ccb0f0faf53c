import { MillraceError } from "./errors.js";

/** Loads an optional peer, and says how to install it if it is missing. `load` is `() => import(name)`. */
export async function loadOptional<Library>(
  name: string,
  feature: string,
  load: () => Promise<Library>,
): Promise<Library> {
  try {
    return await load();
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    if (!/MODULE_NOT_FOUND$/.test(code ?? "") || !message.includes(`'${name}'`)) throw cause;
    throw new MillraceError(`${feature} needs the ${name} package. Run "npm install ${name}".`, { cause });
  }
}
