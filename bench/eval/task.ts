export type EvalTask = {
  name: string;
  request: string;
  /** The repository, with the tests that the model may see. */
  files: Record<string, string>;
  /** Written only after the run. With them in place, `test` says whether the task was solved. */
  hidden: Record<string, string>;
  test: string;
};
