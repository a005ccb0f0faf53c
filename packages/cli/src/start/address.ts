import { CommandError } from "../command.js";

export const ADDRESS_OPTIONS = { port: { type: "string", short: "p" }, host: { type: "string" } } as const;

/** Puts the flags in the environment, where the app and any workers find them. */
export function applyAddress({ port, host }: { port?: string; host?: string }): void {
  if (port !== undefined) process.env.PORT = port;
  if (host !== undefined) process.env.HOST = host;
  const { PORT } = process.env;
  if (PORT && !(/^\d+$/.test(PORT) && Number(PORT) <= 65_535)) {
    throw new CommandError(`The port must be a number from 0 to 65535, not "${PORT}".`);
  }
}
