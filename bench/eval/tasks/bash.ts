import type { EvalTask } from "../task.js";

const prelude = 'set -eu\nwork=$(mktemp -d)\ntrap \'rm -r "$work"\' EXIT\ntouch "$work/a b.log" "$work/keep.txt"\n';

export const bashTasks: EvalTask[] = [
  {
    name: "bash-dry-run",
    request:
      'Add a -n option to prune.sh: it prints "would remove <path>" for each file and removes nothing. Mention it in the usage line.',
    test: 'for script in test/*.sh; do bash "$script" || exit 1; done',
    files: {
      "prune.sh":
        '#!/usr/bin/env bash\nset -euo pipefail\n\nusage() {\n  echo "usage: prune.sh [-s suffix] folder" >&2\n  exit 2\n}\n\nsuffix=log\nwhile getopts "s:" option; do\n  case $option in\n    s) suffix=$OPTARG ;;\n    *) usage ;;\n  esac\ndone\nshift $((OPTIND - 1))\n[ $# -eq 1 ] || usage\n\nfor file in "$1"/*."$suffix"; do\n  [ -e "$file" ] || continue\n  rm -- "$file"\ndone\n',
      "test/prune.sh": `${prelude}bash prune.sh "$work"\n[ "$(ls "$work")" = keep.txt ]\n`,
    },
    hidden: {
      "test/hidden.sh": `${prelude}[ "$(bash prune.sh -n "$work")" = "would remove $work/a b.log" ]\n[ -e "$work/a b.log" ]\nbash prune.sh 2>&1 | grep -q -- -n\n`,
    },
  },
];
