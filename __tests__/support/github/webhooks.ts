import { createHmac, generateKeyPairSync, randomUUID } from "node:crypto";
import { usualPermissions } from "./access.js";
import type { GitHubEvent } from "./events.js";
import { found } from "./route.js";
import { type App, type Delivery, nextId, timestamp, userNamed, type World } from "./state.js";

type DeliveryOptions = { guid?: string; url?: string; secret?: string };

let keys: ReturnType<typeof generateKeys> | undefined;
const generateKeys = () => generateKeyPairSync("rsa", { modulusLength: 2048 });

/** Registers the App, and installs it on its owner's account. */
export function registerApp(world: World, { owner = "acme", permissions = usualPermissions } = {}) {
  keys ??= generateKeys();
  const app: App = {
    id: nextId(world),
    slug: "suture",
    publicKey: keys.publicKey,
    webhookSecret: randomUUID(),
    owner: userNamed(world, owner, "Organization"),
    bot: userNamed(world, "suture[bot]"),
    installations: [],
    deliveries: [],
  };
  function install(login: string) {
    const account = userNamed(world, login, "Organization");
    app.installations.push({ id: nextId(world), account, permissions: { metadata: "read", ...permissions } });
  }
  install(owner);
  world.app = app;
  return Object.assign(app, {
    install,
    deliver: (event: GitHubEvent, options?: DeliveryOptions) => deliver(world, event, options),
    env: {
      APP_ID: String(app.id),
      PRIVATE_KEY: keys.privateKey.export({ type: "pkcs1", format: "pem" }).toString(),
      WEBHOOK_SECRET: app.webhookSecret,
      GITHUB_API_URL: world.apiUrl,
      GITHUB_SERVER_URL: world.serverUrl,
    },
  });
}

export function signDelivery({ name, payload }: GitHubEvent, secret: string, guid: string) {
  const body = JSON.stringify(payload);
  const headers = {
    "content-type": "application/json",
    "x-github-event": name,
    "x-github-delivery": guid,
    "x-hub-signature-256": `sha256=${createHmac("sha256", secret).update(body).digest("hex")}`,
  };
  return { headers, body };
}

/** Posts a signed delivery and records how it ended. With no `webhookUrl`, it fails as if the App were down. */
export async function deliver(world: World, { name, payload }: GitHubEvent, options: DeliveryOptions = {}) {
  const app = found(world.app);
  const { guid = randomUUID(), url = app.webhookUrl, secret = app.webhookSecret } = options;
  const request = {
    method: "POST",
    ...signDelivery({ name, payload }, secret, guid),
    signal: AbortSignal.timeout(10_000),
  };
  const response = url ? await fetch(url, request).catch(() => undefined) : undefined;
  const delivery: Delivery = {
    id: nextId(world),
    guid,
    event: name,
    payload,
    delivered_at: timestamp(),
    redelivery: app.deliveries.some((earlier) => earlier.guid === guid),
    status_code: response?.status ?? 0,
  };
  app.deliveries.push(delivery);
  return { guid, status: delivery.status_code, text: (await response?.text()) ?? "" };
}
