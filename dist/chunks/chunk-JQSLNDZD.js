import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
function c(e,i){let r="",t=0;for(let{start:l,end:o,text:p}of i.toSorted((n,s)=>n.start-s.start||n.end-s.end))r+=e.slice(t,l)+p,t=o;return r+e.slice(t)}export{c as a};
