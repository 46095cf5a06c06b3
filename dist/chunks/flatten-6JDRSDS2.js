import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{b as o}from"./chunk-2VI7DKAA.js";import"./chunk-FMR3OUEG.js";import{e,h as s}from"./chunk-SSJSFSE5.js";import"./chunk-QYNCNXSB.js";import"./chunk-QTFLI5Q3.js";import{buffer as i}from"node:stream/consumers";async function m({shell:n}){let r=await i(process.stdin),t=await o(await s(r),n);return t.ok?(process.stdout.write(`${t.command}
`),0):(process.stdout.write(r),process.stderr.write(`Left as it is, because ${e(t.reason)}. Run it as a script.
`),1)}export{m as flatten};
