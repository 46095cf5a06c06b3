import { describe, expect, it } from "vitest";
import { createTokenSource } from "../../src/app/tokens.js";

/** Each token lasts the next number of minutes; an error is thrown in its place. */
function source(...lifetimes) {
  let made = 0;
  return createTokenSource(async () => {
    const minutes = lifetimes[made++];
    if (minutes instanceof Error) throw minutes;
    return { value: `token${made}`, expiresAt: Date.now() + minutes * 60_000 };
  });
}

describe("a command's token", () => {
  it("is kept until it is renewed", async () => {
    const { token, renew } = source(60, 60);
    expect(await Promise.all([token(), token()])).toEqual(["token1", "token1"]);
    renew();
    expect(await token()).toBe("token2");
  });

  it("is replaced once, for all who ask, when little of its hour is left", async () => {
    const { token } = source(3, 60, 60);
    await token();
    expect(await Promise.all([token(), token()])).toEqual(["token2", "token2"]);
  });

  it("is asked for again after a failure", async () => {
    const { token } = source(new Error("Bad gateway"), 60);
    await expect(token()).rejects.toThrow("GitHub gave no token for this repository: Bad gateway");
    expect(await token()).toBe("token2");
  });
});
