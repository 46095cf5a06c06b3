import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
function i(e,r){let t=1;for(let n=e.indexOf(`
`);n!==-1&&n<r;n=e.indexOf(`
`,n+1))t++;return t}export{i as a};
