export const workflowTemplate = `name: Suture
on:
  issue_comment: { types: [created] }
  pull_request_review_comment: { types: [created] }
  pull_request_review: { types: [submitted] }
  issues: { types: [opened, labeled] }
permissions: {}
jobs:
  suture:
    # This only saves starting a runner. Suture itself checks who may give commands.
    if: >-
      contains(github.event.comment.body, '/suture') || contains(github.event.review.body, '/suture') ||
      (github.event.action == 'opened' && contains(github.event.issue.body, '/suture')) ||
      github.event.label.name == 'suture'
    runs-on: ubuntu-latest
    timeout-minutes: 60
    permissions: { contents: write, pull-requests: write, issues: write, checks: write, actions: read }
    concurrency:
      group: suture-\${{ github.event.issue.number || github.event.pull_request.number }}
      queue: max
    steps:
      - uses: actions/checkout@v6
        with: { persist-credentials: false }
      - uses: OWNER/suture@v1
        with:
          api-key: \${{ secrets.OPENAI_API_KEY }}
`;

export function configTemplate({ setup, test }: { setup: string[]; test: string[] }): string {
  // JSON is YAML, and quotes whatever needs it.
  const value = (scripts: string[]) => {
    const [only = ""] = scripts;
    return scripts.length > 1 ? JSON.stringify(scripts) : /^[a-z][\w ./=-]*$/.test(only) ? only : JSON.stringify(only);
  };
  const lines = [
    "# Suture's settings, all optional. On GitHub they are read from the default branch.",
    "version: 1",
    "",
    "# Installs what the tests need. The CLI runs it too: remove it, and only GitHub runs the one it detects.",
    setup.length > 0 ? `setup: ${value(setup)}` : "# setup: ./install.sh",
    "",
    "# Nothing is pushed until this passes.",
    test.length > 0
      ? `test: ${value(test)}`
      : "# No test command was found. Until one is set, every change is only previewed.\n# test: ./run-tests.sh",
    "",
    "# Files that may be read but never written.",
    '# protect: ["migrations/**"]',
  ];
  return `${lines.join("\n")}\n`;
}
