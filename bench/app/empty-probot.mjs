// The baseline: Probot as it comes, with a handler that does nothing.
import { run } from "probot";

await run((app) => app.on("issue_comment.created", () => {}));
process.send("listening");
