import { join } from "node:path";
import type { Checkout } from "../../git/index.js";
import type { Variables } from "../run/environment.js";

/** Dot-folders in the home folder hold credentials more often than not, so only toolchains' are shown. */
export const toolchainFolders = new Set(
  `.asdf .bun .bundle .cabal .cache .cargo .conda .config .deno .dotnet .fnm .gem .ghcup .goenv .gvm .ivy2 .jdks
  .jenv .julia .konan .linuxbrew .local .m2 .mix .nix-profile .nodenv .nuget .nvm .opam .proto .pub-cache .pyenv
  .rbenv .rustup .rvm .rye .sbt .sdkman .stack .swiftpm .tool-versions .venv .virtualenvs .volta .yarn
  .config/go .config/mise .config/nvm .config/rustfmt .config/yarn`.split(/\s+/),
);

/** Hidden even where a folder around them is shown. */
const credentials = `.ssh .gnupg .aws .azure .kube .netrc .git-credentials .pypirc .config/gh .config/gcloud
  .docker/config.json .docker/run .docker/desktop .fly/config.yml .pulumi/credentials.json .gem/credentials
  .bundle/config .sbt/.credentials .ivy2/.credentials .m2/settings-security.xml .m2/toolchains-security.xml
  .pub-cache/credentials.json .dotnet/corefx/cryptography .local/share/keyrings .local/share/gem/credentials
  .local/share/uv/credentials .local/share/fish/fish_history .cache/huggingface/token
  .cache/huggingface/stored_tokens .cache/git/credential`.split(/\s+/);

export function credentialPaths(home: string, host: NodeJS.ProcessEnv): string[] {
  const cargo = host.CARGO_HOME || join(home, ".cargo");
  const runner = [host.RUNNER_TEMP && join(host.RUNNER_TEMP, "../.."), join(process.execPath, "../../../..")];
  return [
    ...credentials.map((path) => join(home, path)),
    join(cargo, "credentials"),
    join(cargo, "credentials.toml"),
    ...runner.flatMap((folder) =>
      folder ? [".credentials", ".credentials_rsaparams"].map((f) => join(folder, f)) : [],
    ),
    host.DOCKER_HOST?.startsWith("unix://") && host.DOCKER_HOST.slice("unix://".length),
    host.SSH_AUTH_SOCK,
    host.KUBECONFIG,
    host.GOOGLE_APPLICATION_CREDENTIALS,
    host.AWS_SHARED_CREDENTIALS_FILE,
    host.AWS_WEB_IDENTITY_TOKEN_FILE,
    host.GITHUB_ENV,
    host.GITHUB_PATH,
    host.GITHUB_OUTPUT,
    host.GITHUB_STATE,
    host.GITHUB_STEP_SUMMARY,
  ].filter((path): path is string => Boolean(path));
}

const withoutUserInfo = (text: string) => text.replace(/(https?:\/\/)[^\s/@]+@/g, "$1");

/** Keeps the section headings and the named settings of an INI-like file. */
const keeping = (names: RegExp) => (text: string) =>
  withoutUserInfo(text)
    .split("\n")
    .filter((line) => /^\s*\[/.test(line) || names.test(/^\s*([^\s=]+)/.exec(line)?.[1] ?? ""))
    .map((line) => `${line}\n`)
    .join("");

const withoutElements = (names: string) => (text: string) =>
  withoutUserInfo(text).replace(new RegExp(`<(${names})\\b[^>]*(?<!/)>[\\s\\S]*?</\\1>`, "gi"), "");

const npm = keeping(/^((@[^:]+:)?registry|cafile|strict-ssl|(https-)?proxy|noproxy|ignore-scripts|legacy-peer-deps)$/);
const pip = keeping(/^((extra-)?index-url|trusted-host|find-links|cert|timeout|break-system-packages)$/);
const ownGit = keeping(/^(name|email|defaultBranch|directory|autocrlf)$/i);
const repositoryGit = (text: string) =>
  withoutUserInfo(text).replace(/^.*\b(extraheader|helper|\w*token|password)\s*=.*\n?/gim, "");

/** Settings that tools need, such as a registry mirror, in files that also hold passwords. A cleaned copy is shown. */
export function mixedFiles(home: string, env: Variables, checkout: Checkout) {
  const files: [string, (text: string) => string][] = [
    [join(checkout.commonDir, "config"), repositoryGit],
    [join(checkout.gitDir, "config.worktree"), repositoryGit],
    [join(home, ".gitconfig"), ownGit],
    [env.NPM_CONFIG_USERCONFIG ?? env.npm_config_userconfig ?? join(home, ".npmrc"), npm],
    [join(home, ".config/pip/pip.conf"), pip],
    [join(home, ".m2/settings.xml"), withoutElements("servers|password|passphrase")],
    [join(home, ".nuget/NuGet/NuGet.Config"), withoutElements("packageSourceCredentials|apikeys")],
  ];
  return files.map(([path, clean]) => ({ path, clean }));
}
