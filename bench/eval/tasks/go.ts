import type { EvalTask } from "../task.js";

const module = { "go.mod": "module example.test/kit\n\ngo 1.19\n" };
const test = "go test ./...";
const suite = (name: string, body: string, imports = '"testing"') =>
  `package kit\n\nimport (\n\t${imports}\n)\n\nfunc Test${name}(t *testing.T) {\n${body}\n}\n`;

export const goTasks: EvalTask[] = [
  {
    name: "go-mutex",
    request: "Make Counter safe for concurrent use, and add a Reset(key) method that forgets one key",
    test,
    files: {
      ...module,
      "counter.go":
        "package kit\n\n// Counter counts events by key.\ntype Counter struct {\n\tcounts map[string]int\n}\n\nfunc NewCounter() *Counter {\n\treturn &Counter{counts: map[string]int{}}\n}\n\nfunc (c *Counter) Add(key string) {\n\tc.counts[key]++\n}\n\nfunc (c *Counter) Get(key string) int {\n\treturn c.counts[key]\n}\n",
      "counter_test.go": suite(
        "Add",
        '\tc := NewCounter()\n\tc.Add("a")\n\tif c.Get("a") != 1 {\n\t\tt.Fatal("not counted")\n\t}',
      ),
    },
    hidden: {
      "hidden_test.go": suite(
        "Hidden",
        '\tc := NewCounter()\n\tvar wg sync.WaitGroup\n\tfor i := 0; i < 8; i++ {\n\t\twg.Add(1)\n\t\tgo func() {\n\t\t\tdefer wg.Done()\n\t\t\tfor n := 0; n < 50000; n++ {\n\t\t\t\tc.Add("a")\n\t\t\t\tc.Reset("b")\n\t\t\t\tc.Get("b")\n\t\t\t}\n\t\t}()\n\t}\n\twg.Wait()\n\tcounted := c.Get("a")\n\tc.Reset("a")\n\tif counted != 400000 || c.Get("a") != 0 {\n\t\tt.Fatal(counted)\n\t}',
        '"sync"\n\t"testing"',
      ),
    },
  },
  {
    name: "go-error-across-files",
    request:
      "ParsePort should return (int, error), with an error for text that is no number from 1 to 65535. Address should pass that error on.",
    test,
    files: {
      ...module,
      "port.go":
        'package kit\n\nimport "strconv"\n\n// ParsePort reads a TCP port.\nfunc ParsePort(text string) int {\n\tport, _ := strconv.Atoi(text)\n\treturn port\n}\n',
      "address.go":
        'package kit\n\nimport (\n\t"errors"\n\t"fmt"\n)\n\n// Address joins a host and a port.\nfunc Address(host, port string) (string, error) {\n\tif host == "" {\n\t\treturn "", errors.New("no host")\n\t}\n\treturn fmt.Sprintf("%s:%d", host, ParsePort(port)), nil\n}\n',
      "address_test.go": suite("Address", '\tif got, _ := Address("a", "80"); got != "a:80" {\n\t\tt.Fatal(got)\n\t}'),
    },
    hidden: {
      "hidden_test.go": suite(
        "Hidden",
        '\tfor _, bad := range []string{"", "0", "65536", "x"} {\n\t\tif _, err := Address("a", bad); err == nil {\n\t\t\tt.Fatal(bad)\n\t\t}\n\t}\n\tif port, err := ParsePort("65535"); port != 65535 || err != nil {\n\t\tt.Fatal(port, err)\n\t}',
      ),
    },
  },
];
