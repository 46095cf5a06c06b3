import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{a as l}from"./chunk-6OX2RXFG.js";import"./chunk-F2N42TRK.js";import"./chunk-F2YV3627.js";import"./chunk-GWRFXWOQ.js";import"./chunk-4Q5ROGGO.js";import"./chunk-6AJN2BG3.js";import{b as a}from"./chunk-42CUUE7O.js";import"./chunk-WDVBQWHW.js";import"./chunk-OIKEI2TF.js";import"./chunk-XCJG7ZVY.js";import"./chunk-YS7UHX5K.js";import"./chunk-JGHT4DWN.js";import{e as u}from"./chunk-WYJRTUL3.js";import"./chunk-PVBCOUXX.js";import"./chunk-EFOSO3YK.js";import"./chunk-SSJSFSE5.js";import"./chunk-QYNCNXSB.js";import"./chunk-QTFLI5Q3.js";import{mkdir as p,readdir as d,writeFile as g}from"node:fs/promises";import{dirname as f,join as o}from"node:path";var c=`name: Suture
on:
  issue_comment: { types: [created] }
  pull_request_review_comment: { types: [created] }
  pull_request_review: { types: [submitted] }
  issues: { types: [opened, labeled] }
permissions: {}
jobs:
  suture:
    # This only saves starting a runner. Suture itself checks who may give commands.
    if: >-
      contains(github.event.comment.body, '/suture') || contains(github.event.review.body, '/suture') ||
      (github.event.action == 'opened' && contains(github.event.issue.body, '/suture')) ||
      github.event.label.name == 'suture'
    runs-on: ubuntu-latest
    timeout-minutes: 60
    permissions: { contents: write, pull-requests: write, issues: write, checks: write, actions: read }
    concurrency:
      group: suture-\${{ github.event.issue.number || github.event.pull_request.number }}
      queue: max
    steps:
      - uses: actions/checkout@v6
        with: { persist-credentials: false }
      - uses: OWNER/suture@v1
        with:
          api-key: \${{ secrets.OPENAI_API_KEY }}
`;function m({setup:e,test:t}){let s=n=>{let[i=""]=n;return n.length>1?JSON.stringify(n):/^[a-z][\w ./=-]*$/.test(i)?i:JSON.stringify(i)};return`${["# Suture's settings, all optional. On GitHub they are read from the default branch.","version: 1","","# Installs what the tests need. The CLI runs it too: remove it, and only GitHub runs the one it detects.",e.length>0?`setup: ${s(e)}`:"# setup: ./install.sh","","# Nothing is pushed until this passes.",t.length>0?`test: ${s(t)}`:`# No test command was found. Until one is set, every change is only previewed.
# test: ./run-tests.sh`,"","# Files that may be read but never written.",'# protect: ["migrations/**"]'].join(`
`)}
`}async function x(){let{root:e}=await u(process.cwd()),s=(await d(o(e,".github/workflows")).catch(()=>[])).find(i=>/^suture\.ya?ml$/i.test(i)),[r]=await a(e),n=[s?h(`.github/workflows/${s}`):await w(e,".github/workflows/suture.yml",c),r?h(r):await w(e,".github/suture.yml",m(await l(e))),"","Next:","  1. In the workflow, point `uses:` at the repository that holds your copy of Suture.","  2. Add the repository secret OPENAI_API_KEY, and push both files to the default branch.",'  3. Run "suture doctor", then comment "/suture help" on a pull request.'];return process.stdout.write(`${n.join(`
`)}
`),0}var h=e=>`Kept   ${e}, which already exists`;async function w(e,t,s){return await p(f(o(e,t)),{recursive:!0}),await g(o(e,t),s,{flag:"wx"}),`Wrote  ${t}`}export{x as init};
