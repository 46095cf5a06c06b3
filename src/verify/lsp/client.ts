import { basename, extname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath, pathToFileURL } from "node:url";
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from "vscode-jsonrpc/node";
import { firstLine, formatDuration } from "../../text/index.js";
import type { ProcessTree } from "../run/process-tree.js";

export type Document = { path: string; text: string };
export type ServerError = { line: number; message: string };
export type Answer = { ok: true; errors: Map<string, ServerError[]> } | { ok: false; reason: string };

type Reported = { range: { start: { line: number } }; severity?: number; message: string | { value: string } };
type Connection = ReturnType<typeof createMessageConnection>;

/** The protocol's names for languages, where they are not the extension. */
const languageIds: Record<string, string> = {
  ...{ ts: "typescript", mts: "typescript", cts: "typescript", tsx: "typescriptreact" },
  ...{ js: "javascript", mjs: "javascript", cjs: "javascript", jsx: "javascriptreact" },
  ...{ py: "python", pyi: "python", rs: "rust", rb: "ruby", cs: "csharp", kt: "kotlin", sh: "shellscript" },
  ...{ h: "c", cc: "cpp", hpp: "cpp", yml: "yaml", md: "markdown", ex: "elixir", exs: "elixir", hs: "haskell" },
};

/** A server that pushes never says that it has finished, so it is done once it has been silent this long. */
const shortestQuietMs = 750;
const pollMs = 25;

/** Asks a freshly started server for the errors in `documents`, and ends it. Whatever it does, this returns in time. */
export async function askServer(
  server: ProcessTree,
  root: string,
  documents: readonly Document[],
  limitMs: number,
): Promise<Answer> {
  const { stdin, stdout, stderr } = server.child;
  if (!stdin || !stdout || !stderr) return { ok: false, reason: "it could not be started" };
  const writer = new StreamMessageWriter(stdin);
  // The library leaves a failed write of a request as an unhandled rejection. The server's exit tells the story.
  const write = writer.write.bind(writer);
  writer.write = (message) => write(message).catch(() => {});
  const reader = new StreamMessageReader(stdout);
  reader.partialMessageTimeout = 0;
  const connection = createMessageConnection(reader, writer);
  const finished = new AbortController();
  let complaint = "";
  stderr.on("data", (chunk: Buffer) => {
    complaint = (complaint + chunk).slice(0, 1000);
  });

  const failure = new Promise<string>((resolve) => {
    const ended = (code: number | null) =>
      resolve(
        code === 127
          ? "it is not installed"
          : `it ended with exit code ${code ?? "none"} (${firstLine(complaint) || "no message"})`,
      );
    server.child.once("exit", (code) => setTimeout(ended, pollMs, code));
    server.child.once("error", (error) => resolve(`it could not be started (${error.message})`));
    reader.onError(() => resolve("what it printed is not the Language Server Protocol"));
    sleep(limitMs, `it did not answer within ${formatDuration(limitMs)}`, { signal: finished.signal }).then(
      resolve,
      () => {},
    );
  });
  const conversation = converse(connection, root, documents, finished.signal).then(
    (errors): Answer => ({ ok: true, errors }),
    // A closed connection is better explained by the exit that follows it.
    (error: Error) =>
      sleep(10 * pollMs, { ok: false, reason: `it answered with an error (${error.message})` } as const),
  );
  const answer = await Promise.race([conversation, failure.then((reason): Answer => ({ ok: false, reason }))]);
  finished.abort();
  connection.dispose();
  server.kill();
  return answer;
}

async function converse(connection: Connection, root: string, documents: readonly Document[], signal: AbortSignal) {
  const uriOf = (path: string) => pathToFileURL(join(root, path)).href;
  const workspaceFolders = [{ uri: pathToFileURL(root).href, name: basename(root) }];
  const pushed = new Map<string, Reported[]>();
  const working = new Set<unknown>();
  let pulls = false;
  let lastHeard = performance.now();

  connection.onRequest((method, params) => {
    const { items = [], registrations = [] } = (params ?? {}) as {
      items?: unknown[];
      registrations?: { method: string }[];
    };
    pulls ||= registrations.some((registration) => registration.method === "textDocument/diagnostic");
    if (method === "workspace/configuration") return items.map(() => null);
    return method === "workspace/workspaceFolders" ? workspaceFolders : null;
  });
  connection.onNotification("textDocument/publishDiagnostics", (params: { uri: string; diagnostics: Reported[] }) => {
    if (params.uri.startsWith("file:")) pushed.set(fileKey(params.uri), params.diagnostics);
    lastHeard = performance.now();
  });
  connection.onUnhandledProgress(({ token, value }) => {
    if (value?.kind === "end") working.delete(token);
    else working.add(token);
    lastHeard = performance.now();
  });
  connection.listen();

  const { capabilities } = await connection.sendRequest<{ capabilities: { diagnosticProvider?: unknown } }>(
    "initialize",
    {
      // In the sandbox our process id means nothing, and a server that watched it would exit.
      processId: null,
      rootUri: workspaceFolders[0]?.uri,
      workspaceFolders,
      capabilities: {
        textDocument: { synchronization: {}, publishDiagnostics: {}, diagnostic: { dynamicRegistration: true } },
        workspace: { configuration: true, workspaceFolders: true },
        window: { workDoneProgress: true },
      },
    },
  );
  pulls ||= Boolean(capabilities.diagnosticProvider);
  await connection.sendNotification("initialized", {});
  await connection.sendNotification("workspace/didChangeConfiguration", { settings: {} });
  const opened = performance.now();
  for (const { path, text } of documents) {
    const extension = extname(path).slice(1);
    const textDocument = { uri: uriOf(path), languageId: languageIds[extension] ?? extension, version: 1, text };
    await connection.sendNotification("textDocument/didOpen", { textDocument });
  }

  // A server that was slow to say anything, on a large project or a busy machine, is given longer to say more.
  const isSettled = () =>
    working.size === 0 &&
    documents.every(({ path }) => pushed.has(fileKey(uriOf(path)))) &&
    performance.now() - lastHeard > Math.max(shortestQuietMs, (lastHeard - opened) / 2);
  while (!pulls && !isSettled()) await sleep(pollMs, undefined, { signal });

  const errors = new Map<string, ServerError[]>();
  for (const { path } of documents) {
    const reported = pulls ? await pull(connection, uriOf(path), signal) : (pushed.get(fileKey(uriOf(path))) ?? []);
    errors.set(
      path,
      reported
        .filter(({ severity = 1 }) => severity === 1)
        .map(({ range, message }) => ({
          line: range.start.line + 1,
          message: typeof message === "string" ? message : message.value,
        })),
    );
  }
  return errors;
}

/** The codes with which a server that is still loading asks to be asked again. */
const askAgain = [-32800, -32801, -32802];

async function pull(connection: Connection, uri: string, signal: AbortSignal): Promise<Reported[]> {
  for (;;) {
    try {
      const report = await connection.sendRequest<{ items?: Reported[] }>("textDocument/diagnostic", {
        textDocument: { uri },
      });
      return report.items ?? [];
    } catch (error) {
      if (!askAgain.includes((error as { code: number }).code)) throw error;
      await sleep(10 * pollMs, undefined, { signal });
    }
  }
}

/** Servers escape URIs in their own ways, and change the case of drive letters. */
function fileKey(uri: string): string {
  return fileURLToPath(uri).replace(/^[a-z]:/, (drive) => drive.toUpperCase());
}
