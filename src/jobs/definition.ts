import { createHash } from "node:crypto";
import type { Config, JobConfig } from "../config/index.js";
import { UsageError } from "../errors/index.js";
import { clip, firstLine, listOf } from "../text/index.js";

export type Job = JobConfig & {
  name: string;
  title: string;
  /** Changes with what the job asks for, but not with how much it does in one run. */
  fingerprint: string;
};

export function findJob({ jobs }: Config, name: string): Job {
  const job = Object.hasOwn(jobs, name) ? jobs[name] : undefined;
  if (!job) {
    const names = Object.keys(jobs);
    const remedy =
      names.length > 0 ? `The jobs are: ${listOf(names, 20)}.` : "Add it under jobs: in .github/suture.yml.";
    throw new UsageError(`There is no job named "${clip(name, 100)}". ${remedy}`);
  }
  const fingerprint = hashOf(JSON.stringify([job.request, job.files, job.match, job.batch]));
  return { ...job, name, title: clip(firstLine(job.request), 120), fingerprint };
}

export function hashOf(content: string | Buffer): string {
  return createHash("sha256").update(content).digest("hex").slice(0, 16);
}
