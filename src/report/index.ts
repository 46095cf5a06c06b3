export { createReport, type Report, type Usage } from "./report.js";
