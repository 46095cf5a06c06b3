import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{b as t}from"./chunk-QNLNJLB5.js";import"./chunk-QTFLI5Q3.js";async function n(e){let{readAndMerge:r}=await import("./readings-JW7KLYMU.js");return r(e)}export{t as isPlaceholderLine,n as mergeSnippet};
