import { Fault, messageOf } from "../errors/index.js";
import type { Token } from "./github-app.js";

const marginMs = 10 * 60_000;

/** One command's token. A new one is made when it has little time left, and after `renew`. */
export function createTokenSource(create: () => Promise<Token>) {
  let current: Promise<Token> | undefined;

  function createNext() {
    current = create().catch((error) => {
      current = undefined;
      throw new Fault(`GitHub gave no token for this repository: ${messageOf(error)}`, { cause: error });
    });
    return current;
  }

  return {
    async token(): Promise<string> {
      const asked = current;
      const held = asked && (await asked);
      if (held && held.expiresAt - Date.now() > marginMs) return held.value;
      // Another call may have begun the renewal while this one waited.
      return (await (current && current !== asked ? current : createNext())).value;
    },
    renew() {
      current = undefined;
    },
  };
}
