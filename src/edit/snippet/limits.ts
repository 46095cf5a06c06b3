export const limits = {
  /** A snippet is merged without a model only if its lines match the file's in at most this many ways. */
  snippetMatches: 500_000,
  /** Places that are weighed for one part of a snippet. */
  snippetPlaces: 200,
};
