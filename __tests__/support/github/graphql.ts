import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { GraphQLSchema } from "graphql";
import { projectRoot } from "../dist.js";
import { graphRoot } from "./graph.js";
import { type Answer, ApiError, ok } from "./route.js";
import type { Token, World } from "./state.js";

type Request = { query: string; variables?: Record<string, unknown>; operationName?: string };

const errorTypes: Record<number, string> = { 403: "FORBIDDEN", 404: "NOT_FOUND", 422: "UNPROCESSABLE" };
let schema: GraphQLSchema | undefined;

/** Runs a query against GitHub's published schema. As on GitHub, errors come back under status 200. */
export async function serveGraphql(world: World, token: Token, request: Request): Promise<Answer> {
  const { buildSchema, defaultFieldResolver, graphql } = await import("graphql");
  const definition = join(projectRoot, "node_modules/@octokit/graphql-schema/schema.graphql");
  // Descriptions are most of the file, and of the time that it takes to parse.
  const bare = () => readFileSync(definition, "utf8").replace(/"""[\s\S]*?"""/g, "");
  schema ??= buildSchema(bare(), { assumeValid: true, noLocation: true });
  const { data, errors } = await graphql({
    schema,
    source: request.query,
    variableValues: request.variables,
    operationName: request.operationName,
    rootValue: graphRoot(world, token),
    fieldResolver(source, args, context, info) {
      if (info.fieldName in source) return defaultFieldResolver(source, args, context, info);
      throw new Error(`the stand-in does not serve ${info.parentType}.${info.fieldName}`);
    },
  });
  const described = errors?.map(({ message, path, originalError }) => {
    if (originalError instanceof ApiError) return { type: errorTypes[originalError.status], path, message };
    world.violations.push(`POST /graphql: ${message}`);
    return { path, message };
  });
  return ok({ data, errors: described });
}
