export class Cart {
  #items = [];

  add(name, cents, quantity = 1) {
    this.#items.push({ name, cents, quantity });
  }

  total() {
    let sum = 0;
    for (const item of this.#items) {
      sum += item.cents * item.quantity;
    }
    return sum;
  }
}

export function formatPrice(cents) {
  return `$${(cents / 100).toFixed(2)}`;
}
