import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
var s={editCharacters:1e7,hunksPerFile:2e3,hunkLines:5e4,looseComparisons:5e6,skippedLines:40,misquotedLines:3,listedPlaces:20};export{s as a};
