import type { EvalTask } from "../task.js";

const test = "python3 -B -m unittest";
const suite = (imports: string, ...lines: string[]) =>
  `import unittest\n\n${imports}\n\n\nclass Behaviour(unittest.TestCase):\n    def test_behaviour(self):\n${lines.map((line) => `        ${line}\n`).join("")}`;

const queue = (name: string, take: string) => `class ${name}:
    def __init__(self):
        self.items = []

    def put(self, item):
        self.items.append(item)

    def take(self):
        if not self.items:
            return None
        return self.items.${take}

    def __len__(self):
        return len(self.items)
`;

export const pythonTasks: EvalTask[] = [
  {
    name: "py-subtract",
    request: "add a subtract function to calculator.py",
    test,
    files: {
      "calculator.py": "def add(a, b):\n    return a + b\n",
      "test_calculator.py": suite("from calculator import add", "self.assertEqual(add(2, 3), 5)"),
    },
    hidden: {
      "test_hidden.py": suite(
        "from calculator import add, subtract",
        "self.assertEqual((add(1, 1), subtract(2, 5)), (2, -3))",
      ),
    },
  },
  {
    name: "py-option-across-files",
    request:
      "Add a --discount option to the CLI: a whole percentage, default 0, taken off before tax. Pass it through render and total as a keyword argument named discount.",
    test,
    files: {
      "shop/__init__.py": "",
      "shop/pricing.py":
        'TAX = 0.2\n\n\ndef total(prices):\n    """The amount to pay, in cents."""\n    net = sum(prices)\n    return round(net * (1 + TAX))\n',
      "shop/invoice.py":
        'from .pricing import total\n\n\ndef render(prices):\n    lines = [f"{price / 100:.2f}" for price in prices]\n    lines.append(f"Total {total(prices) / 100:.2f}")\n    return "\\n".join(lines)\n',
      "shop/cli.py":
        'import argparse\n\nfrom .invoice import render\n\n\ndef main(argv):\n    parser = argparse.ArgumentParser()\n    parser.add_argument("prices", type=int, nargs="+")\n    args = parser.parse_args(argv)\n    return render(args.prices)\n',
      "test_shop.py": suite("from shop.cli import main", 'self.assertEqual(main(["1000"]), "10.00\\nTotal 12.00")'),
    },
    hidden: {
      "test_hidden.py": suite(
        "from shop.cli import main\nfrom shop.pricing import total",
        "self.assertEqual(total([1000], discount=50), 600)",
        'self.assertTrue(main(["1000", "--discount", "10"]).endswith("Total 10.80"))',
      ),
    },
  },
  {
    name: "py-bug-from-symptom",
    request:
      'A timeout of "1h30m" is read as one hour, and "soon" crashes with AttributeError. Text that is no duration should raise ValueError.',
    test,
    files: {
      "units.py":
        'import re\n\nSECONDS = {"s": 1, "m": 60, "h": 3600}\n\n\ndef to_seconds(text):\n    match = re.match(r"(\\d+)([smh])", text.strip())\n    return int(match.group(1)) * SECONDS[match.group(2)]\n',
      "settings.py":
        'from units import to_seconds\n\n\ndef load(values):\n    return {"timeout": to_seconds(values.get("timeout", "30s"))}\n',
      "test_settings.py": suite("from settings import load", 'self.assertEqual(load({}), {"timeout": 30})'),
    },
    hidden: {
      "test_hidden.py": suite(
        "from units import to_seconds",
        'self.assertEqual([to_seconds("1h30m"), to_seconds(" 2m5s ")], [5400, 125])',
        'for text in ["soon", "", "1h junk"]:',
        "    self.assertRaises(ValueError, to_seconds, text)",
      ),
    },
  },
  {
    name: "py-move-function",
    request:
      "Move slugify out of posts.py into a new module, text.py, along with the imports that only it needs. posts.py should keep working.",
    test,
    files: {
      "posts.py":
        'import datetime\nimport re\nimport unicodedata\n\n\ndef slugify(title):\n    plain = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode()\n    return re.sub(r"[^a-z0-9]+", "-", plain.lower()).strip("-")\n\n\ndef permalink(title, day=None):\n    day = day or datetime.date.today()\n    return f"/{day:%Y/%m}/{slugify(title)}"\n',
      "test_posts.py": suite(
        "import datetime\n\nfrom posts import permalink",
        'self.assertEqual(permalink("Café time", datetime.date(2020, 1, 2)), "/2020/01/cafe-time")',
      ),
    },
    hidden: {
      "test_hidden.py": suite(
        "import posts\nimport text",
        'self.assertEqual(text.slugify("A b"), "a-b")',
        "self.assertIs(posts.slugify, text.slugify)",
        'self.assertFalse(hasattr(posts, "re") or hasattr(posts, "unicodedata"))',
      ),
    },
  },
  {
    name: "py-twin-classes",
    request:
      "Taking from an empty Stack should raise IndexError. Also give Queue a peek method that returns the next item without removing it, or None.",
    test,
    files: {
      "containers.py": [queue("Queue", "pop(0)"), queue("Stack", "pop()"), queue("Bag", "pop()")].join("\n\n"),
      "test_containers.py": suite("from containers import Queue", "self.assertIsNone(Queue().take())"),
    },
    hidden: {
      "test_hidden.py": suite(
        "from containers import Bag, Queue, Stack",
        "self.assertRaises(IndexError, Stack().take)",
        "self.assertEqual([Bag().take(), Queue().peek()], [None, None])",
        "queue = Queue()",
        "queue.put(1)",
        "queue.put(2)",
        "self.assertEqual([queue.peek(), len(queue)], [1, 2])",
      ),
    },
  },
];
