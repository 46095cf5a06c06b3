// Posts deliveries and times their answers. It is a process of its own because the GitHub stand-in blocks on git.
import { once } from "node:events";
import { Agent, request } from "node:http";

const agent = new Agent({ keepAlive: true });

async function post(url, { headers, body }) {
  const started = performance.now();
  const [response] = await once(request(url, { method: "POST", headers, agent }).end(body), "response");
  await response.toArray();
  return { status: response.statusCode, ms: performance.now() - started };
}

const [{ urls, streams }] = await once(process, "message");
const answers = Object.fromEntries(Object.keys(urls).map((name) => [name, []]));
await Promise.all(
  streams.map(async (deliveries) => {
    for (const [index, delivery] of deliveries.entries()) {
      // Each delivery goes to both servers, which take turns at being first, so that both meet the same load.
      const targets = index % 2 ? Object.entries(urls) : Object.entries(urls).reverse();
      for (const [name, url] of targets) answers[name].push(await post(url, delivery));
    }
  }),
);
process.send(answers, () => process.exit());
