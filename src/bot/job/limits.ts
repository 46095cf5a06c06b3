export const limits = {
  /** Times that a job's work is tested on a branch that someone pushed to meanwhile. */
  rounds: 3,
  /** Characters in each list of a job's pull request. */
  listCharacters: 18_000,
};
