import { findProgram } from "../run/programs.js";
import { type Detector, fieldsOf, jsonFields, type Project } from "./project.js";

const lockFiles = {
  pnpm: ["pnpm-lock.yaml"],
  yarn: ["yarn.lock"],
  bun: ["bun.lock", "bun.lockb"],
  npm: ["package-lock.json", "npm-shrinkwrap.json"],
};
type Client = keyof typeof lockFiles;
const clients = Object.keys(lockFiles) as Client[];

export const javascript: Detector = async (project) => {
  if (!project.has("package.json")) return undefined;
  const manifest = jsonFields(await project.read("package.json"));
  const declared = String(manifest.packageManager);
  const client =
    clients.find((name) => declared.startsWith(`${name}@`)) ??
    clients.find((name) => project.has(...lockFiles[name])) ??
    "npm";
  const modernYarn = client === "yarn" && (project.has(".yarnrc.yml") || /^yarn@(?!1\.)/.test(declared));
  // Hosted runners have neither pnpm nor a modern Yarn, but Node brings Corepack, which fetches them.
  const mayBeMissing =
    (modernYarn && declared.startsWith("yarn@")) || (/^(pnpm|yarn)$/.test(client) && !findProgram(client));
  const program = mayBeMissing && findProgram("corepack") ? `corepack ${client}` : client;

  const locked = project.has(...lockFiles[client]);
  const install =
    client === "npm"
      ? `npm ${locked ? "ci" : "install --no-package-lock"} --no-audit --no-fund`
      : `${program} install${locked ? (modernYarn ? " --immutable" : " --frozen-lockfile") : ""}`;
  const needsInstall = ["dependencies", "devDependencies", "optionalDependencies", "workspaces"].some(
    (field) => Object.keys(fieldsOf(manifest[field])).length > 0,
  );
  return {
    setup: needsInstall || project.has("pnpm-workspace.yaml") ? [install] : [],
    test: await testCommand(project, manifest, client, program),
  };
};

async function testCommand(project: Project, manifest: Record<string, unknown>, client: Client, program: string) {
  if (hasTestScript(manifest)) return [client === "bun" ? "bun run test" : `${program} test`];
  if (client === "bun") return (await project.find("**/*.test.*", "**/*.spec.*")).length > 0 ? ["bun test"] : [];
  const recursive = project.has("pnpm-workspace.yaml")
    ? `${program} --recursive --if-present run test`
    : client === "npm" && "workspaces" in manifest && "npm test --workspaces --if-present";
  if (!recursive) return [];
  const members = await Promise.all((await project.find("*/**/package.json")).slice(0, 200).map(project.read));
  return members.map(jsonFields).some(hasTestScript) ? [recursive] : [];
}

function hasTestScript(manifest: Record<string, unknown>): boolean {
  const { test } = fieldsOf(manifest.scripts);
  return typeof test === "string" && !/^\s*$|no tests? specified/i.test(test);
}
