import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
var n={quote:e=>`$'${e.replaceAll("\\","\\\\").replaceAll(`
`,"\\n")}'`,newlinesInString:e=>`"$'${"\\n".repeat(e)}'"`};export{n as a};
