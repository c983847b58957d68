// Shows the server's hover beside the file, where it stays while the user edits.
const vscode = require("vscode");
const { HoverRequest } = require("vscode-languageclient/node");

// The page runs no script and loads nothing.
const HEAD = `<!DOCTYPE html>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
  body { line-height: 1.6; }
  pre { padding: 0.6em; white-space: pre-wrap; background: var(--vscode-textCodeBlock-background); }
  code { font-family: var(--vscode-editor-font-family); }
  pre code { color: var(--vscode-editor-foreground); }
</style>`;

let panel; // There is at most one, with the latest explanation.

async function explain(server, { document, selection }) {
  const client = await server.running();
  if (!client) {
    return;
  }
  const place = client.code2ProtocolConverter.asTextDocumentPositionParams(document, selection.active);
  const hover = await client.sendRequest(HoverRequest.type, place);
  if (hover) {
    show(await vscode.commands.executeCommand("markdown.api.render", hover.contents.value));
  } else {
    vscode.window.showInformationMessage("There is nothing to explain here. Put the cursor on a name.");
  }
}

function show(html) {
  const beside = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
  if (!panel) {
    panel = vscode.window.createWebviewPanel("qtlang.explanation", "Explanation", beside, { localResourceRoots: [] });
    panel.onDidDispose(() => (panel = undefined));
  } else if (!panel.visible) {
    panel.reveal(beside.viewColumn, beside.preserveFocus);
  }
  panel.webview.html = HEAD + html;
}

module.exports = { explain };
