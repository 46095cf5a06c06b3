/** Who may write a path: an edit or a command, only a command (which is how generated files are made), or neither. */
export type Writers = "anyone" | "commands" | "nobody";

/** Why a path is hidden. `reason` completes "It is ..." and is for people only. */
export type Hidden = { reason: string; writers: Writers; liftable: boolean };

/** A rule that `show` lifts. */
export const noise = (reason: string, writers: Writers = "commands"): Hidden => ({ reason, writers, liftable: true });

/** A rule that nothing lifts. */
export const ban = (reason: string): Hidden => ({ reason, writers: "nobody", liftable: false });
