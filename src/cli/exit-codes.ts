export const exitCodes = { applied: 0, previewed: 0, unchanged: 0, rejected: 1, usage: 2, failed: 3 } as const;
