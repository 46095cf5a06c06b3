// The runner runs this when the job ends. It has work only if the main step was killed outright.
if (process.env.STATE_phase === "working") await (await import("./mend.js")).mendKilledRun();

export {};
