import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{a,b,c}from"./chunk-7JXDLML4.js";import"./chunk-QTFLI5Q3.js";export{a as forEachChild,b as parse,c as parseRegion};
