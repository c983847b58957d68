// The life of the language server, and which documents it serves.
const os = require("node:os");
const vscode = require("vscode");
const { LanguageClient, State } = require("vscode-languageclient/node");
const { complain, findServer } = require("./programs");

const QTLANG = [
  { scheme: "file", language: "qtlang" },
  { scheme: "untitled", language: "qtlang" },
];
// VS Code knows the language `haskell` only from another extension, so files go by their suffix too.
const HASKELL = [
  { scheme: "file", pattern: "**/*.{hs,lhs}" },
  { scheme: "file", language: "haskell" },
  { scheme: "untitled", language: "haskell" },
];

function selector() {
  return vscode.workspace.getConfiguration("qtlang").get("haskell") ? [...QTLANG, ...HASKELL] : QTLANG;
}

function isServed(document) {
  return vscode.languages.match(selector(), document) > 0;
}

class Server {
  #client;
  #output;
  #started; // Settles when the client runs, or has failed to start.
  #wasTried = false; // A missing server is reported once, not for each file.
  #changes = Promise.resolve(); // Starts and stops take turns, so there is never a second server.

  startIfNeeded() {
    if (!this.#wasTried && vscode.workspace.textDocuments.some(isServed)) {
      this.restart();
    }
  }

  restart() {
    this.#wasTried = true;
    this.stop();
    return this.#inTurn(() => this.#start());
  }

  // For when the program or the documents to serve may have changed.
  renew() {
    this.#wasTried = false;
    this.stop();
    this.startIfNeeded();
  }

  stop() {
    return this.#inTurn(async () => {
      const client = this.#client;
      this.#client = undefined;
      await client?.dispose();
    });
  }

  // The client, once its server answers. If none runs, this tries again, which tells the user what is wrong.
  async running() {
    await this.#changes;
    await this.#started;
    if (!this.#client?.isRunning()) {
      await this.restart();
      await this.#started;
    }
    return this.#client?.isRunning() ? this.#client : undefined;
  }

  #inTurn(change) {
    // A client that does not run refuses to stop, which must not hold up the next one.
    this.#changes = this.#changes.then(change).catch((error) => this.#output?.appendLine(String(error)));
    return this.#changes;
  }

  async #start() {
    const command = await findServer();
    if (!command) {
      return;
    }
    this.#output ??= vscode.window.createOutputChannel("qtlang");
    // Python may import from its current folder, so that is not the workspace.
    const program = { command, args: ["--stdio"], options: { cwd: os.homedir() } };
    this.#client = new LanguageClient("qtlang", "qtlang", program, {
      documentSelector: selector(),
      outputChannel: this.#output,
      initializationFailedHandler: () => false, // `launch` tells the user.
      initializationOptions: () => vscode.workspace.getConfiguration().get("qtlang"),
      synchronize: { configurationSection: "qtlang" },
      middleware: { provideHover: async (document, at, token, next) => coloured(await next(document, at, token)) },
    });
    // This is not awaited, so that a server that never answers can still be replaced.
    this.#started = this.#launch(this.#client, command);
  }

  // The client's own promise may never settle if the program ends at once, so its state is watched instead.
  async #launch(client, command) {
    const state = await new Promise((resolve) => {
      client.onDidChangeState(({ newState }) => newState !== State.Starting && resolve(newState));
      client.start().catch(() => resolve(State.Stopped));
    });
    if (state === State.Stopped && client === this.#client) {
      complain(`The server ${command} did not start. The output named qtlang has its log.`);
    }
  }
}

// The server marks its blocks of code as Haskell, for which VS Code has no grammar.
function coloured(hover) {
  for (const part of hover?.contents ?? []) {
    part.value = part.value.replace(/^(`{3,})haskell(\n[^]*?\n\1)$/gm, "$1qtlang$2");
  }
  return hover;
}

module.exports = { Server, isServed };
