import { findProgram, shellWord } from "../run/programs.js";
import type { Detector, Project } from "./project.js";

const manifests = [
  "pyproject.toml",
  "setup.py",
  "setup.cfg",
  "tox.ini",
  "pytest.ini",
  "requirements.txt",
  "conftest.py",
];
const otherManifests = ["package.json", "go.mod", "Cargo.toml", "pom.xml", "build.gradle", "build.gradle.kts"];
const virtualPython = process.platform === "win32" ? "Scripts/python.exe" : "bin/python";

export const python: Detector = async (project) => {
  const declared = project.has(...manifests);
  // A stray test_*.py among another language's scripts does not make a Python project.
  if (!declared && project.has(...otherManifests)) return undefined;
  const pyproject = await project.read("pyproject.toml");
  const configured = project.has("pytest.ini") || /^\[tool\.pytest\b/m.test(pyproject);
  if (!configured && (await project.find("**/test_*.py", "**/*_test.py")).length === 0) return undefined;

  if (project.has("uv.lock") && findProgram("uv")) {
    return { setup: ["uv sync --frozen --all-extras"], test: ["uv run --no-sync python -m pytest"] };
  }
  if ((project.has("poetry.lock") || /^\[tool\.poetry\]/m.test(pyproject)) && findProgram("poetry")) {
    return { setup: ["poetry install --no-interaction"], test: ["poetry run python -m pytest"] };
  }
  return withPip(project, pyproject);
};

async function withPip(project: Project, pyproject: string) {
  const system = process.platform === "win32" || !findProgram("python3") ? "python" : "python3";
  const own = [".venv", "venv"].find((name) => project.has(name));
  const requirements = project.names.filter((name) =>
    /^((dev|test)[-_])?requirements([-_](dev|tests?))?\.txt$/.test(name),
  );
  if (project.has("requirements")) requirements.push(...(await project.find("requirements/test*.txt")).map(shellWord));
  const extras = tableOf(pyproject, "project.optional-dependencies");
  const extra = ["test", "tests", "testing", "dev"].find((name) => new RegExp(`^${name}\\s*=`, "m").test(extras));
  const declarations = [pyproject, await project.read("setup.py"), await project.read("setup.cfg")].join("\n");
  const hasDependencies =
    requirements.length > 0 ||
    extra !== undefined ||
    /^dependencies\s*=\s*\[\s*[^\s\]]|install_requires|poetry\.dependencies/m.test(declarations);
  const hasPytest = findProgram("pytest") !== undefined;

  if (!own && (!project.willBeSetUp || (hasPytest && !hasDependencies))) {
    // The checkout's code must come before any copy of it that is installed on the machine.
    const folders = [...(project.has("src") ? ["src"] : []), ".", ...(process.env.PYTHONPATH ? ["$PYTHONPATH"] : [])];
    return { setup: [], test: [`PYTHONPATH=${folders.join(":")} ${hasPytest ? "pytest" : `${system} -m pytest`}`] };
  }
  const installable = project.has("setup.py") || /^\[(project|tool\.poetry)\]/m.test(pyproject);
  const wanted = [
    "pytest",
    ...requirements.map((name) => `-r ${name}`),
    ...(installable ? [extra ? `-e '.[${extra}]'` : "-e ."] : []),
  ];
  const interpreter = `${own ?? ".venv"}/${virtualPython}`;
  const create = [`${system} -m venv .venv`, "echo '*' > .venv/.gitignore"];
  return {
    // An environment that an earlier step made is taken as it is.
    setup: own ? [] : [[...create, `${interpreter} -m pip install --quiet ${wanted.join(" ")}`].join("\n")],
    test: [`${interpreter} -m pytest`],
  };
}

function tableOf(toml: string, name: string): string {
  return toml.split(/^(?=\[)/m).find((table) => table.startsWith(`[${name}]`)) ?? "";
}
