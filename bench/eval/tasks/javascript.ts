import type { EvalTask } from "../task.js";

const manifest = { "package.json": '{ "type": "module", "scripts": { "test": "node --test" } }\n' };
const test = "node --test";
const suite = (imports: string, body: string) =>
  `import assert from "node:assert/strict";\nimport { test } from "node:test";\n${imports}\n\ntest("behaviour", async () => {\n${body}\n});\n`;

const api = `export function getUser(client, id) {
  return client.get(\`/users/\${id}\`).then((response) => response.body);
}

export function getPosts(client, id) {
  return getUser(client, id)
    .then((user) => client.get(\`/posts?author=\${user.name}\`))
    .then((response) => response.body)
    .catch((error) => {
      if (error.status === 404) return [];
      throw error;
    });
}

export function save(client, post, onDone) {
  return client
    .put(\`/posts/\${post.id}\`, post)
    .then((response) => response.status === 200)
    .finally(onDone);
}
`;

const shippingRule = (zone: number) => `export function shippingForZone${zone}(order) {
  if (order.items.length === 0) {
    return 0;
  }
  let cents = ${400 + (zone % 7) * 50};
  for (const item of order.items) {
    cents += Math.ceil(item.grams / 500) * ${20 + (zone % 3) * 10};
  }
  if (order.express) {
    cents *= 2;
  }
  return cents;
}

`;

const logger = `const LEVELS = ["debug", "info", "warn", "error"];

export function createLogger(write) {
	const logger = {};
	for (const level of LEVELS) {
		logger[level] = (message) => {
			write(\`[\${level}] \${message}\`);
		};
	}
	return logger;
}
`;

export const javascriptTasks: EvalTask[] = [
  {
    name: "js-async-await",
    request: "Convert api.js from .then() chains to async/await",
    test,
    files: {
      ...manifest,
      "api.js": api,
      "api.test.js": suite(
        'import { getUser } from "./api.js";',
        '  assert.equal(await getUser({ get: async (url) => ({ body: url }) }, 7), "/users/7");',
      ),
    },
    hidden: {
      "hidden.test.js": suite(
        'import { readFileSync } from "node:fs";\nimport { getPosts, save } from "./api.js";',
        `  assert.doesNotMatch(readFileSync("api.js", "utf8"), /\\.(then|catch|finally)\\(/);
  const failing = (status) => ({ get: () => Promise.reject({ status }), put: () => Promise.reject({ status }) });
  assert.deepEqual(await getPosts(failing(404), 1), []);
  await assert.rejects(getPosts(failing(500), 1));
  let done = 0;
  await assert.rejects(save(failing(500), { id: 1 }, () => done++));
  assert.equal(await save({ put: async () => ({ status: 200 }) }, { id: 1 }, () => done++), true);
  assert.equal(done, 2);`,
      ),
    },
  },
  {
    name: "js-rename-across-files",
    request: "Rename lookup to findAccount everywhere",
    test,
    files: {
      ...manifest,
      "src/accounts.js":
        'const accounts = new Map([[1, { name: "main", cents: 500 }]]);\n\nexport function lookup(id) {\n  return accounts.get(id);\n}\n\nexport function exists(id) {\n  return lookup(id) !== undefined;\n}\n',
      "src/billing.js":
        'import { lookup } from "./accounts.js";\n\nexport function canPay(id, cents) {\n  const account = lookup(id);\n  return Boolean(account) && account.cents >= cents;\n}\n\nexport function balance(id) {\n  const account = lookup(id);\n  return account ? account.cents : 0;\n}\n',
      "src/index.js":
        'export { exists, lookup } from "./accounts.js";\nexport { balance, canPay } from "./billing.js";\n',
      "billing.test.js": suite('import { canPay } from "./src/index.js";', "  assert.equal(canPay(1, 500), true);"),
    },
    hidden: {
      "hidden.test.js": suite(
        'import * as shop from "./src/index.js";',
        '  assert.equal(shop.findAccount(1).name, "main");\n  assert.deepEqual([shop.lookup, shop.exists(2), shop.balance(1)], [undefined, false, 500]);',
      ),
    },
  },
  {
    name: "js-3000-lines",
    request:
      "In shipping.js, express delivery in zone 137 should cost three times the normal price, and zone 52 should ship free when order.totalCents is 5000 or more",
    test,
    files: {
      ...manifest,
      "shipping.js": Array.from({ length: 215 }, (_, index) => shippingRule(index + 1)).join(""),
      "shipping.test.js": suite(
        'import { shippingForZone1 } from "./shipping.js";',
        "  assert.equal(shippingForZone1({ items: [{ grams: 100 }] }), 480);",
      ),
    },
    hidden: {
      "hidden.test.js": suite(
        'import * as shipping from "./shipping.js";',
        `  for (let zone = 1; zone <= 215; zone++) {
    const price = (order) => shipping[\`shippingForZone\${zone}\`]({ items: [{ grams: 1 }], totalCents: 4999, ...order });
    const normal = 420 + (zone % 7) * 50 + (zone % 3) * 10;
    assert.equal(price({ express: true }), normal * (zone === 137 ? 3 : 2));
    assert.equal(price({ totalCents: 5000 }), zone === 52 ? 0 : normal);
  }`,
      ),
    },
  },
  {
    name: "js-bug-from-symptom",
    request:
      "Entries that were just read still get evicted first. And overwriting a key in a full cache throws another entry out.",
    test,
    files: {
      ...manifest,
      "lib/store.js":
        "export class Store {\n  constructor(capacity) {\n    this.capacity = capacity;\n    this.entries = new Map();\n  }\n\n  get(key) {\n    return this.entries.get(key);\n  }\n\n  set(key, value) {\n    if (this.entries.size >= this.capacity) {\n      this.entries.delete(this.entries.keys().next().value);\n    }\n    this.entries.set(key, value);\n  }\n}\n",
      "lib/memo.js":
        'import { Store } from "./store.js";\n\nexport function memo(compute, capacity = 100) {\n  const cache = new Store(capacity);\n  return (key) => {\n    if (cache.get(key) === undefined) cache.set(key, compute(key));\n    return cache.get(key);\n  };\n}\n',
      "memo.test.js": suite('import { memo } from "./lib/memo.js";', "  assert.equal(memo((n) => n * 2)(4), 8);"),
    },
    hidden: {
      "hidden.test.js": suite(
        'import { Store } from "./lib/store.js";',
        '  const store = new Store(2);\n  store.set("a", 1);\n  store.set("b", 2);\n  store.get("a");\n  store.get("missing");\n  store.set("c", 3);\n  store.set("c", 4);\n  assert.deepEqual([store.get("a"), store.get("b"), store.get("c")], [1, undefined, 4]);',
      ),
    },
  },
  {
    name: "js-crlf-and-tabs",
    request:
      'Give createLogger a second parameter, minimum, which defaults to "debug". Messages below that level are dropped.',
    test,
    files: {
      ...manifest,
      "logger.js": logger.replaceAll("\n", "\r\n"),
      "logger.test.js": suite(
        'import { createLogger } from "./logger.js";',
        '  const lines = [];\n  createLogger((line) => lines.push(line)).debug("a");\n  assert.deepEqual(lines, ["[debug] a"]);',
      ),
    },
    hidden: {
      "hidden.test.js": suite(
        'import { readFileSync } from "node:fs";\nimport { createLogger } from "./logger.js";',
        '  const lines = [];\n  const log = createLogger((line) => lines.push(line), "warn");\n  log.info("a");\n  log.warn("b");\n  assert.deepEqual(lines, ["[warn] b"]);\n  assert.doesNotMatch(readFileSync("logger.js", "utf8"), /(?<!\\r)\\n/);',
      ),
    },
  },
];
