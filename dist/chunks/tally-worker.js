import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{s as o}from"./chunk-PVBCOUXX.js";import"./chunk-EFOSO3YK.js";import"./chunk-SSJSFSE5.js";import"./chunk-QYNCNXSB.js";import"./chunk-QTFLI5Q3.js";import{workerData as r}from"node:worker_threads";var t=o(r);for(;t(););
