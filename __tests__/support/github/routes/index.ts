import type { Routes } from "../route.js";
import { appRoutes } from "./app.js";
import { checkRoutes } from "./checks.js";
import { gitDataRoutes } from "./git-data.js";
import { issueRoutes } from "./issues.js";
import { pullRoutes } from "./pulls.js";
import { repositoryRoutes } from "./repository.js";
import { reviewRoutes } from "./reviews.js";

// The repository's routes come last: `commits/{ref}` would also fit `commits/{ref}/check-runs`.
export const routes: Routes = {
  ...appRoutes,
  ...checkRoutes,
  ...gitDataRoutes,
  ...issueRoutes,
  ...pullRoutes,
  ...reviewRoutes,
  ...repositoryRoutes,
};
