import { createTicket } from "../../src/app/ticket.js";

/** A help command on pull request `number` of acme/widgets. */
export const ticket = (id: string, number = 1, installation = 1) =>
  createTicket(id, installation, {
    version: 1,
    repository: { owner: "acme", name: "widgets" },
    actor: { login: "maintainer" },
    origin: { kind: "comment", id: 1 },
    subject: { kind: "pull", number },
    intent: { kind: "help" },
    options: {},
  });
