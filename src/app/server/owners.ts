import { Fault } from "../../errors/index.js";
import type { Runtime } from "../runtime.js";

/** The accounts that the App works for. Throws while that is not known, so that nobody is let in or turned away. */
export async function allowedOwners({ settings, app }: Runtime): Promise<readonly string[]> {
  if (settings.owners.length > 0) return settings.owners;
  const { owner } = await app.identify();
  if (!owner) throw new Fault("An enterprise owns this App. List the organisations that may use it in SUTURE_OWNERS.");
  return [owner.toLowerCase()];
}

export async function isAllowed(runtime: Runtime, owner: string): Promise<boolean> {
  return (await allowedOwners(runtime)).includes(owner.toLowerCase());
}
