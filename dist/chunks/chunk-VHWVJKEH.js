import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
var n=({origin:t})=>"place"in t?t.place:void 0;export{n as a};
