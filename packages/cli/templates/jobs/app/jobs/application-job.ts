import { createJobs } from "millrace/jobs";

// Without Redis, jobs run in this process, and a crash loses them. With it, "millrace work" runs them.
export const jobs = createJobs({ url: process.env.REDIS_URL });

export abstract class ApplicationJob extends jobs.Job {}
