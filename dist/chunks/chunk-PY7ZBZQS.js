import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
var t=/(?:^|\n)<!-- suture:(\d+) (\{[^<>\n]*\}) -->\s*$/;function o(e,r){return`${e}

<!-- suture:1 ${JSON.stringify(r)} -->`}var i=e=>t.test(e);function s(e){let[,r,n=""]=t.exec(e)??[];if(r!=="1")return r?"newer":void 0;try{return JSON.parse(n)}catch{return}}export{o as a,i as b,s as c};
