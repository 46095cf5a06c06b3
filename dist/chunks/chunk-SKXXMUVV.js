import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
var e={commandOffset:2e4,commandLine:400,carries:2,historyCommits:100,divergenceCommits:1e3,threadComments:20,commentCharacters:8e3,pullDiffCharacters:16e3,reviewThreads:30,failedChecks:5,jobLogCharacters:8e3,suggestions:30,previewDays:30,proposalBytes:5e7};export{e as a};
