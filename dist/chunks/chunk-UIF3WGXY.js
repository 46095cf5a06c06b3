import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{a as h,b as A}from"./chunk-CPN35AHR.js";import{b as C}from"./chunk-RUUOBUWC.js";import{a as k,b as y,c as M,f as j,i as S,n as B,q as u}from"./chunk-EPJAZ43L.js";async function Y(n,t,i){let{workspace:m,config:a,guidance:r,gate:c}=n,{request:d,background:l=[],files:e=[],only:o}=t,p=w=>Math.floor(i*Math.min(w,a.budget.tokens/5)),x=p(t.excerptTokens??h.excerptTokens),[b,s]=await Promise.all([m.map(),m.excerpts(d,{tokens:x,first:o,among:e})]),f=p(h.backgroundTokens)*M/l.length,F=o??e,T=[c.testScripts.length>0&&`The tests run as: ${n.mask(c.testScripts.join("; "))}`,a.commands.length>0?`A plan may run commands that start with: ${a.commands.join(", ")}`:"A plan may run no commands.",a.protect.length>0&&`Never write: ${a.protect.join(", ")}`];return{text:[r&&g("guidance",n.mask(r)),g("rules",T.filter(Boolean).join(`
`)),g("map",b),g("files",s.map($).join(`

`)),...l.map(({title:w,text:q})=>g("background",`${w}
${u(y(n.mask(q),f))}`)),F.length>0&&`Write only these files: ${F.join(", ")}`,g("request",d)].filter(Boolean).join(`

`),paths:s.map(({path:w})=>w)}}function $({path:n,text:t,whole:i}){return`${n}${i?"":" (in part: read_file gives the rest)"}
${u(t)}`}var g=(n,t)=>`<${n}>
${t.trim()}
</${n}>`;function v({rejects:n,diagnostics:t=[],failingTests:i=[],checks:m=[]}){let a=t.filter(({severity:e})=>e==="error"),r=i.slice(0,4),c=m.findLast(({status:e})=>e==="failed"||e==="timed-out"),d=c&&c.log.trim()!==""&&!r.some(({log:e})=>e.trim()),l=[...n.slice(0,8).map(({message:e})=>k(e,2500)),a.slice(0,15).map(({path:e,line:o,message:p})=>`${e}:${o}: ${k(p,300)}`).join(`
`),...r.map(({name:e,log:o})=>`Failed: ${e}
${u(y(o,1800))}`),i.length>4&&`Also failed: ${B(i.slice(4).map(({name:e})=>e),10)}`,d&&`Output of ${c.command}:
${u(y(c.log,6e3))}`];return k(l.filter(Boolean).join(`

`),h.feedbackCharacters)}async function z(n,t,i){let m=t.changes!==void 0,a=t.rejects.flatMap(({path:o,reason:p})=>o&&p!=="denied"?[o]:[]),r=[...new Set(m?i.map(({path:o})=>o):a)].slice(0,12),c=Math.floor(4*h.feedbackCharacters/r.length),l=(await Promise.all(r.map(o=>P(n,o,t,i,c)))).filter(Boolean).join(`

`),e=[m?"Your edits were applied, but the checks failed.":"Your plan was refused, and none of its edits were applied.",v(t),l&&`The files as they now stand:

${l}`,m?"Submit a plan with only the further edits, made on the files as they now stand, and a summary of the whole change. Mend the code: do not delete, skip or weaken a test, or change how the tests run. If the request cannot be met that way, submit no edits and say why.":"Submit the whole plan again, mended."];return{text:n.mask(e.filter(Boolean).join(`

`)),paths:r}}async function P(n,t,i,m,a){if(!(await n.workspace.explain(t)).visible)return;let r=m.find(s=>s.path===t),c=r?r.after:await C(n,t).catch(()=>null),d=c&&await j(c.bytes);if(!d?.ok)return;let l=S(d.text);if(l.length<=a)return $({path:t,text:l,whole:!0});let e=r?.before&&await j(r.before.bytes),o=new Set(e?.ok?S(e.text).split(`
`):[]),p=l.split(`
`),x=[...e?p.flatMap((s,f)=>o.has(s)?[]:[f+1]):[],...i.rejects.flatMap(s=>s.path===t?s.candidates??[]:[]),...(i.diagnostics??[]).flatMap(s=>s.path===t?[s.line]:[])],b=A(x,25,p.length).map(({start:s,end:f})=>`[lines ${s}-${f}]
${p.slice(s-1,f).join(`
`)}`);return b.length>0?$({path:t,text:k(b.join(`
`),a),whole:!1}):void 0}export{Y as a,v as b,z as c};
