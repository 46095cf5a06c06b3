import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{a as y,d as H,e as b,g as E}from"./chunk-JG22C62N.js";import"./chunk-QTFLI5Q3.js";import{randomUUID as I}from"node:crypto";import{once as _}from"node:events";import{setTimeout as x}from"node:timers/promises";import{Queue as V,Worker as B}from"bullmq";import{Redis as M}from"ioredis";var c=t=>`suture:${t}`,N=`
  local lane, seen, ready, active, tickets, pending, unoffered, crews = unpack(KEYS)
  local id, name, installation = ARGV[1], ARGV[2], tonumber(ARGV[3])
  local function now() return redis.call("TIME")[1] * 1000 end
  local function isHead() return redis.call("LINDEX", lane, 0) == id end
  local function makeReady(first)
    redis.call("RPUSH", ready, cjson.encode({ id = first, lane = name, installation = installation }))
  end
  local function fillShare(answer)
    local slots = 0
    for _, crew in ipairs(redis.call("ZRANGEBYSCORE", crews, now(), "+inf")) do slots = slots + crew:match("%d+") end
    local reply = { answer }
    while redis.call("SCARD", active) < math.max(slots - 1, 1) and redis.call("LLEN", ready) > 0 do
      local head = redis.call("LPOP", ready)
      redis.call("SADD", active, cjson.decode(head).id)
      redis.call("HSET", unoffered, cjson.decode(head).id, head)
      table.insert(reply, head)
    end
    return reply
  end`,C={admit:`
    local ticket, capacity, seconds, whenBusy = ARGV[4], tonumber(ARGV[5]), ARGV[6], ARGV[7]
    if redis.call("EXISTS", seen) == 1 or redis.call("HEXISTS", tickets, id) == 1 then return { "repeat" } end
    if whenBusy == "skip" and redis.call("LLEN", lane) > 0 then return { "busy" } end
    if tonumber(redis.call("HGET", pending, installation) or 0) >= capacity then return { "full" } end
    redis.call("SET", seen, 1, "EX", seconds)
    redis.call("HSET", tickets, id, ticket)
    redis.call("HINCRBY", pending, installation, 1)
    if redis.call("RPUSH", lane, id) == 1 then makeReady(id) end
    return fillShare("queued")`,start:`
    if not isHead() then return { "" } end
    redis.call("SADD", active, id)
    return { redis.call("HGET", tickets, id) }`,pause:`
    redis.call("SREM", active, id)
    return fillShare("")`,finish:`
    if not isHead() then return { "" } end
    redis.call("LPOP", lane)
    redis.call("SREM", active, id)
    redis.call("HDEL", tickets, id)
    if redis.call("HINCRBY", pending, installation, -1) <= 0 then redis.call("HDEL", pending, installation) end
    if redis.call("LLEN", lane) > 0 then makeReady(redis.call("LINDEX", lane, 0)) end
    return fillShare("")`,fill:`
    return fillShare("")`,enlist:`
    redis.call("ZREMRANGEBYSCORE", crews, "-inf", now() - 1)
    redis.call("ZADD", crews, now() + ARGV[5], ARGV[4])
    return { "" }`},O={id:"",lane:"",installation:0},A=t=>JSON.parse(t);function P(t){async function i(e,{id:n,lane:a,installation:r},...o){let s=[...[`lane:${a}`,`seen:${n}`,`ready:${r}`,`active:${r}`],"tickets","pending","unoffered","crews"].map(c),w=await t.eval(N+C[e],s.length,...s,n,a,r,...o),[f,...m]=w;return{text:f,heads:m.map(A)}}return{async admit(e,n){let a={id:e.id,lane:H(e),installation:e.installation},r=[n,y.rememberedDays*86400,b(e)?"skip":"wait"],{text:o,heads:d}=await i("admit",a,JSON.stringify(e),...r);return{admission:o,heads:d}},async start(e){let{text:n}=await i("start",e);return n?JSON.parse(n):void 0},pause:async e=>(await i("pause",e)).heads,finish:async e=>(await i("finish",e)).heads,async sweep(e,n,a){await i("enlist",O,`${n}:${e}`,a);let r=(await t.hkeys(c("pending"))).map(Number);return await Promise.all(r.map(o=>i("fill",{...O,installation:o}))),(await t.hvals(c("unoffered"))).map(A)},markOffered:({id:e})=>t.hdel(c("unoffered"),e),size:()=>t.hlen(c("tickets"))}}var h={queue:"lanes",prefix:"suture"},L=1e6,D={enableOfflineQueue:!1,maxRetriesPerRequest:0,commandTimeout:3e3},$={maxRetriesPerRequest:null};async function ne(t,i){let e=T(t,D,i);return await _(e.redis,"ready",{signal:AbortSignal.timeout(5e3)}).catch(()=>{}),{queue:{async add(n){let{admission:a,heads:r}=await e.lanes.admit(n,i.capacity);return e.offer(r).catch(i.onError),a},size:e.lanes.size,work:(n,a)=>q(t,n,a,i)},ledger:Q(e.redis),close:async()=>e.redis.disconnect()}}function T(t,i,{onError:e}){let n=new M(t,{...i,retryStrategy:s=>Math.min(s*100,1e3)});n.on("error",e);let a={skipWaitingForReady:!0,skipVersionCheck:!0,skipMetasUpdate:!0},r=new V(h.queue,{connection:n,prefix:h.prefix,...a});r.on("error",e);let o=P(n);async function d(s){await r.add("ticket",s,{jobId:`ticket-${encodeURIComponent(s.id)}`,attempts:L,backoff:{type:"custom"},removeOnComplete:!0,removeOnFail:!0,stackTraceLimit:0}),await o.markOffered(s)}return{redis:n,lanes:o,offer:s=>Promise.all(s.map(d))}}function q(t,i,e,n){let{lockMs:a=15e3,pauseMs:r,onError:o}=n,{redis:d,lanes:s,offer:w}=T(t,$,n),f=new Set,m=!1;async function v(l,u,R=new AbortController().signal){let g=await s.start(l);if(!g)return;let k=m?Promise.resolve("again"):e(g,{attempt:u,signal:R}).catch(o);f.add(k);let S=await k==="done";if(f.delete(k),await w(await(S?s.finish(l):s.pause(l))),!S)throw new Error("To be run again")}let p=new B(h.queue,(l,u,R)=>v(l.data,l.attemptsStarted,R),{connection:d,prefix:h.prefix,concurrency:i,lockDuration:a,lockRenewTime:a/4,stalledInterval:a/5,runRetryDelay:1e3,maxStalledCount:L,settings:{backoffStrategy:r}});p.on("error",o),p.on("lockRenewalFailed",l=>{for(let u of l)p.cancelJob(u)});async function G(){let l=I();for(;!m;)await s.sweep(l,i,a).then(w).catch(o),await x(a/5,void 0,{ref:!1})}return G(),{async stop(l){let u=p.close().catch(o);return await Promise.race([u,E(l)]),m=!0,p.cancelAllJobs(),await Promise.allSettled(f),await Promise.race([u,x(D.commandTimeout,void 0,{ref:!1})]),d.disconnect(),[]}}}function Q(t){let i=c("schedules");return{async count(e,n){let a=c(`count:${e}`),[r]=await Promise.all([t.incrby(a,n),t.expire(a,y.rememberedDays*86400)]);return r},readSchedules:()=>t.hgetall(i),async writeSchedule(e,n){await(n===void 0?t.hdel(i,e):t.hset(i,e,n))}}}export{ne as openRedisBackend};
