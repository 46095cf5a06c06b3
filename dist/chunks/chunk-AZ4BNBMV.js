import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
var e={applied:0,previewed:0,unchanged:0,rejected:1,usage:2,failed:3};export{e as a};
