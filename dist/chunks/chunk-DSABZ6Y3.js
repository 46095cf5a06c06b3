import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{appendFileSync as t,writeSync as s}from"node:fs";function d(n){let{GITHUB_OUTPUT:o,GITHUB_STEP_SUMMARY:e}=process.env;s(1,`Ignored: ${n}
`);let i=Object.entries({outcome:"ignored",commit:"","pull-request":"",report:""}).map(([r,u])=>`${r}<<end_of_value
${u}
end_of_value
`);o&&t(o,i.join("")),e&&t(e,`Suture did nothing. ${n}
`)}export{d as a};
