import { mkdir, readdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { findConfigFiles } from "../../config/index.js";
import { findCheckout } from "../../git/index.js";
import { detectCommands } from "../../verify/index.js";
import { configTemplate, workflowTemplate } from "../templates.js";

export async function init(): Promise<number> {
  const { root } = await findCheckout(process.cwd());
  const workflows = await readdir(join(root, ".github/workflows")).catch((): string[] => []);
  const workflow = workflows.find((name) => /^suture\.ya?ml$/i.test(name));
  const [config] = await findConfigFiles(root);

  const lines = [
    workflow
      ? kept(`.github/workflows/${workflow}`)
      : await create(root, ".github/workflows/suture.yml", workflowTemplate),
    config ? kept(config) : await create(root, ".github/suture.yml", configTemplate(await detectCommands(root))),
    "",
    "Next:",
    "  1. In the workflow, point `uses:` at the repository that holds your copy of Suture.",
    "  2. Add the repository secret OPENAI_API_KEY, and push both files to the default branch.",
    '  3. Run "suture doctor", then comment "/suture help" on a pull request.',
  ];
  process.stdout.write(`${lines.join("\n")}\n`);
  return 0;
}

const kept = (path: string) => `Kept   ${path}, which already exists`;

async function create(root: string, path: string, text: string): Promise<string> {
  await mkdir(dirname(join(root, path)), { recursive: true });
  await writeFile(join(root, path), text, { flag: "wx" });
  return `Wrote  ${path}`;
}
