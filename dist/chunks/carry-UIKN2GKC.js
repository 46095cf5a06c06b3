import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{a}from"./chunk-DACK2L2C.js";import"./chunk-4RHY4TB2.js";import"./chunk-YS7UHX5K.js";import"./chunk-WYJRTUL3.js";import"./chunk-EPJAZ43L.js";import"./chunk-QYNCNXSB.js";import"./chunk-QTFLI5Q3.js";export{a as carryChanges};
