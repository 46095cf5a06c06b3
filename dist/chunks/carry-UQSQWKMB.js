import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{a}from"./chunk-5I5RMFXO.js";import"./chunk-J7PFQYJP.js";import"./chunk-YS7UHX5K.js";import"./chunk-EGZQSDKI.js";import"./chunk-EPJAZ43L.js";import"./chunk-QYNCNXSB.js";import"./chunk-QTFLI5Q3.js";export{a as carryChanges};
