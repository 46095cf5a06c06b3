# Sourced by .ci/run. Installs what is missing, and puts it on the PATH.
as_root() { if [[ $EUID == 0 ]]; then "$@"; else sudo "$@"; fi; }

declare -A packages=(
  [bwrap]=bubblewrap [rg]=ripgrep [zsh]=zsh [fish]=fish [dash]=dash [redis-server]=redis-server
  [python3]=python3 [pytest]=python3-pytest [go]=golang-go [cargo]=cargo [make]=make [patch]=patch
)
missing=()
for program in "${!packages[@]}"; do
  command -v "$program" >/dev/null || missing+=("${packages[$program]}")
done
if ((${#missing[@]})); then
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "${missing[@]}" >/dev/null
fi

export PATH="$PATH:$HOME/.dotnet/tools"
command -v pwsh >/dev/null || dotnet tool install --global PowerShell --version 7.6.10

npm ci
npm ci --prefix .ci/tools
# Last on the PATH, so that its Node 24 does not hide the machine's Node 20.
export PATH="$PATH:$PWD/.ci/tools/node_modules/.bin"
