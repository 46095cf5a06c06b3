import { grants, issueToken } from "../access.js";
import { ApiError, type Call, created, found, noContent, ok, page, type Routes } from "../route.js";
import { repositoryJson } from "../shapes.js";
import { type Installation, type Permissions, timestamp } from "../state.js";
import { deliver } from "../webhooks.js";

const appOf = ({ world }: Call) => found(world.app);
const installationOf = (call: Call) =>
  found(appOf(call).installations.find(({ id }) => id === Number(call.params.installation_id)));
const installationJson = (installation: Installation) => ({ ...installation, suspended_at: null });

function createToken(call: Call) {
  const { world, body } = call;
  const installation = installationOf(call);
  const owned = [...world.repositories.values()].filter(({ owner }) => owner === installation.account);
  const asked: (string | number)[] = [...(body.repositories ?? []), ...(body.repository_ids ?? [])];
  const chosen = asked.map((key) => owned.find(({ id, name }) => key === id || key === name));
  if (chosen.includes(undefined)) {
    throw new ApiError(
      422,
      "There is at least one repository that does not exist or is not accessible to the parent installation.",
    );
  }
  const permissions: Permissions = body.permissions ?? installation.permissions;
  if (!Object.entries(permissions).every((asked) => grants(installation.permissions, ...asked))) {
    throw new ApiError(422, "The permissions requested are not granted to this installation.");
  }
  const repositories = asked.length > 0 ? chosen.map(found) : owned;
  const token = issueToken(world, {
    user: appOf(call).bot.login,
    permissions,
    installationId: installation.id,
    repositories: repositories.map(({ fullName }) => fullName),
  });
  return created({
    token: token.value,
    expires_at: timestamp(token.expiresAt),
    permissions: token.permissions,
    repository_selection: asked.length > 0 ? "selected" : "all",
    ...(asked.length > 0 && { repositories: repositories.map((repository) => repositoryJson(world, repository)) }),
  });
}

function listRepositories(call: Call) {
  const { world, token } = call;
  const covered = [...world.repositories.values()].filter(({ fullName }) => token.repositories?.includes(fullName));
  return page(
    call,
    covered.map((repository) => repositoryJson(world, repository)),
    "repositories",
  );
}

/** Newest first, and paged by cursor. */
function listDeliveries(call: Call) {
  const { cursor = 0, per_page = 30 } = Object.fromEntries(call.url.searchParams);
  const all = appOf(call).deliveries.toReversed();
  const end = Number(cursor) + Math.min(Number(per_page), 100);
  const body = all.slice(Number(cursor), end).map(({ payload, ...delivery }) => ({
    ...delivery,
    status: delivery.status_code >= 200 && delivery.status_code < 300 ? "OK" : "failed",
    action: payload.action ?? null,
    installation_id: (payload.installation as Installation | undefined)?.id ?? null,
  }));
  const next = `<${call.world.apiUrl}/app/hook/deliveries?per_page=${per_page}&cursor=${end}>; rel="next"`;
  return { status: 200, body, headers: end < all.length ? { link: next } : undefined };
}

function redeliver(call: Call) {
  const { event, payload, guid } = found(
    appOf(call).deliveries.find(({ id }) => id === Number(call.params.delivery_id)),
  );
  void deliver(call.world, { name: event, payload }, { guid });
  return { status: 202, body: {} };
}

function describeApp(call: Call) {
  const { id, slug, owner, installations } = appOf(call);
  return ok({ id, slug, name: slug, owner, installations_count: installations.length });
}

function revokeToken({ token }: Call) {
  token.expiresAt = 0;
  return noContent;
}

export const appRoutes: Routes = {
  "GET /app": ["app", describeApp],
  "GET /app/installations": ["app", (call) => page(call, appOf(call).installations.map(installationJson))],
  "GET /app/installations/{installation_id}": ["app", (call) => ok(installationJson(installationOf(call)))],
  "POST /app/installations/{installation_id}/access_tokens": ["app", createToken],
  "GET /app/hook/deliveries": ["app", listDeliveries],
  "POST /app/hook/deliveries/{delivery_id}/attempts": ["app", redeliver],
  "GET /installation/repositories": ["token", listRepositories],
  "DELETE /installation/token": ["token", revokeToken],
};
