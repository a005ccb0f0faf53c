import { Wheel } from "../../app/models/wheel.js";

export async function validWheel() {
  return { name: "First text" };
}

export async function createWheel(): Promise<Wheel> {
  const record = new Wheel(await validWheel());
  if (!(await record.save())) throw new Error(record.errors.fullMessages.join(", "));
  return record;
}
