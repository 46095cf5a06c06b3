import assert from "node:assert/strict";
import { test } from "node:test";
import { Cart, formatPrice } from "../src/cart.js";

test("total counts each item by its quantity", () => {
  const cart = new Cart();
  cart.add("tea", 350, 2);
  cart.add("mug", 900);
  assert.equal(cart.total(), 1600);
});

test("prices show their cents", () => {
  assert.equal(formatPrice(1650), "$16.50");
});
