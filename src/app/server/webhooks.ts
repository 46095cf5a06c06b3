import { type Route, reply } from "../http.js";
import { limits } from "../limits.js";
import type { Runtime } from "../runtime.js";

/** Probot's own handler, which verifies the signature. Its set-up page registers `/`, so both paths lead to it. */
export async function webhookRoutes({ app, settings, shutdown }: Runtime): Promise<Record<string, Route>> {
  const middleware = await app.probot.getNodeMiddleware({ path: "/" });
  const route: Route = (request, response) => {
    if (shutdown.asked.aborted) return reply(response, 503, "The App is stopping.");
    // Probot reads a body of any size into memory before it can check the signature.
    if (Number(request.headers["content-length"]) > limits.deliveryBytes) {
      return reply(response.setHeader("connection", "close"), 413, "No delivery is that large.");
    }
    let bytes = 0;
    request.on("data", (chunk: Buffer) => {
      bytes += chunk.length;
      if (bytes > limits.deliveryBytes) request.destroy();
    });
    request.url = "/";
    return middleware(request, response);
  };
  return { [`POST ${settings.webhookPath.replace(/(?<=.)\/$/, "")}`]: route, "POST /": route };
}
