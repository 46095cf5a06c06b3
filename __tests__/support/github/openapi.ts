// Checks requests against GitHub's published description, so that the stand-in cannot merely agree with Suture.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Ajv } from "ajv";
import addFormats from "ajv-formats";
import { projectRoot } from "../dist.js";
import type { LoggedRequest } from "./faults.js";
import { routes } from "./routes/index.js";

type Operation = { query: object; body?: object; bodyRequired: boolean };

const source = join(projectRoot, ".ci/tools/node_modules/@octokit/openapi");
export const hasOpenApi = existsSync(source);

/** The stand-in's routes, cut out of the 13 MB description. A route that GitHub does not have is left out. */
function extractOperations() {
  const description = JSON.parse(readFileSync(join(source, "generated/api.github.com.json"), "utf8"));
  const inline = (value: unknown) =>
    JSON.parse(JSON.stringify(value ?? null), (_, node): unknown =>
      node?.$ref
        ? inline(
            node.$ref
              .split("/")
              .slice(1)
              .reduce((parent: never, key: never) => parent[key], description),
          )
        : node,
    );
  const operations: Record<string, Operation> = {};
  for (const route of Object.keys(routes)) {
    const [method = "", path = ""] = route.split(" ");
    const operation = description.paths[path]?.[method.toLowerCase()];
    if (!operation) continue;
    const parameters: { in: string; name: string; schema: object }[] = inline(operation.parameters) ?? [];
    const properties = Object.fromEntries(parameters.flatMap((p) => (p.in === "query" ? [[p.name, p.schema]] : [])));
    const body = inline(operation.requestBody?.content["application/json"]?.schema);
    operations[route] = {
      query: { type: "object", properties, additionalProperties: false },
      // GitHub ignores a field that it does not know, so a misspelt one would otherwise pass.
      body: body?.properties ? { additionalProperties: false, ...body } : (body ?? undefined),
      bodyRequired: operation.requestBody?.required === true,
    };
  }
  return operations;
}

function loadOperations(): Record<string, Operation> {
  const inputs = [
    readFileSync(join(source, "package.json")),
    readFileSync(new URL(import.meta.url)),
    Object.keys(routes),
  ];
  const key = createHash("sha1").update(inputs.join()).digest("hex");
  const cache = join(projectRoot, "node_modules/.cache/suture", `operations-${key}.json`);
  if (!existsSync(cache)) {
    mkdirSync(dirname(cache), { recursive: true });
    writeFileSync(`${cache}.${process.pid}`, JSON.stringify(extractOperations()));
    renameSync(`${cache}.${process.pid}`, cache);
  }
  return JSON.parse(readFileSync(cache, "utf8"));
}

export const operations = hasOpenApi ? loadOperations() : undefined;

const settings = { strict: false, validateSchema: false, logger: false } as const;
const bodies = addFormats.default(new Ajv(settings));
const queries = addFormats.default(new Ajv({ ...settings, coerceTypes: true }));

/** What GitHub's description does not allow in a request. */
export function violationOf({ route, query, body }: LoggedRequest): string | undefined {
  if (!operations) return undefined;
  const operation = operations[route];
  if (!operation) return "GitHub has no such operation";
  const explain = ({ errors }: Ajv, part: string) =>
    errors?.map((error) => `${part}${error.instancePath} ${error.message} ${JSON.stringify(error.params)}`).join("; ");
  if (!queries.validate(operation.query, { ...query })) return explain(queries, "query");
  if (body === undefined) return operation.bodyRequired ? "the body is missing" : undefined;
  if (!operation.body) return Object.keys(body).length > 0 ? "it takes no body" : undefined;
  return bodies.validate(operation.body, body) ? undefined : explain(bodies, "body");
}
