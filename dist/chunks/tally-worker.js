import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{s as o}from"./chunk-SUONSZTU.js";import"./chunk-YSFZJ3Q2.js";import"./chunk-EPJAZ43L.js";import"./chunk-QYNCNXSB.js";import"./chunk-QTFLI5Q3.js";import{workerData as r}from"node:worker_threads";var t=o(r);for(;t(););
