// Joins the server and the commands to VS Code.
const vscode = require("vscode");
const { explain } = require("./explain");
const { openRepl } = require("./repl");
const { Server, isServed } = require("./server");

let server;

function activate(context) {
  server = new Server();
  const { commands, workspace } = vscode;
  context.subscriptions.push(
    commands.registerCommand("qtlang.explain", () => withServedEditor((editor) => explain(server, editor))),
    commands.registerCommand("qtlang.openRepl", () => withServedEditor((editor) => openRepl(editor.document))),
    commands.registerCommand("qtlang.restart", () => server.restart()),
    workspace.onDidOpenTextDocument(() => server.startIfNeeded()),
    workspace.onDidGrantWorkspaceTrust(() => server.renew()),
    workspace.onDidChangeConfiguration((change) => {
      // A running server takes the other settings itself.
      if (change.affectsConfiguration("qtlang.serverPath") || change.affectsConfiguration("qtlang.haskell")) {
        server.renew();
      }
    }),
  );
  server.startIfNeeded();
}

async function withServedEditor(command) {
  const editor = vscode.window.activeTextEditor;
  if (editor && isServed(editor.document)) {
    await command(editor);
  } else {
    vscode.window.showInformationMessage("Open a .qt file first, or a Haskell file with the setting qtlang.haskell on.");
  }
}

function deactivate() {
  return server.stop();
}

module.exports = { activate, deactivate };
