export type { Plan, PlanEdit } from "./plan.js";
