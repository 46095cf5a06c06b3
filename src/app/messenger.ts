import { answerCommand, type Messenger } from "../bot/index.js";
import type { Runtime } from "./runtime.js";
import { logFieldsOf, type Ticket } from "./ticket.js";
import { createTokenSource } from "./tokens.js";

/** How the bot speaks for one ticket, with a token that is good for its repository alone. */
export async function messengerFor({ app, settings, log }: Runtime, ticket: Ticket) {
  const scope = { repositories: [ticket.command.repository.name] };
  const tokens = createTokenSource(() => app.createToken(ticket.installation, scope));
  const identity = await app.identify().catch(() => undefined);
  const messenger: Messenger = {
    token: tokens.token,
    apiUrl: settings.apiUrl,
    serverUrl: settings.serverUrl,
    login: identity?.login,
    key: ticket.id,
    log: log.child(logFieldsOf(ticket)),
  };
  return { ...messenger, renewToken: tokens.renew };
}

/** Tells the requester why a command is not being carried out. False if GitHub would not take the comment. */
export async function notify(runtime: Runtime, ticket: Ticket, text: string): Promise<boolean> {
  const messenger = await messengerFor(runtime, ticket);
  messenger.log.warn(text);
  return !ticket.command.subject || answerCommand(ticket.command, messenger, text);
}
