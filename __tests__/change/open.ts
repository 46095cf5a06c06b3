import { onTestFinished } from "vitest";
import { openTransaction } from "../../src/change/index.js";
import { findCheckout } from "../../src/git/index.js";
import { changesTo } from "../support/changes.js";

export async function open(root: string) {
  const transaction = await openTransaction(await findCheckout(root));
  onTestFinished(() => transaction.close());
  return transaction;
}

/** A transaction with `afters` staged. */
export async function openWith(root: string, afters: Parameters<typeof changesTo>[1]) {
  const transaction = await open(root);
  const staged = await transaction.stage(await changesTo(root, afters));
  if (!staged.ok) throw new Error(staged.rejects[0]?.message);
  return transaction;
}

/** Stages and keeps `afters`, as a whole run would. */
export async function apply(root: string, afters: Parameters<typeof changesTo>[1], commit?: { message: string }) {
  const transaction = await openWith(root, afters);
  try {
    return (await transaction.keep({ summary: "Edit", commit })).commit;
  } finally {
    await transaction.close();
  }
}
