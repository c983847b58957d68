// Finds qtlang's two programs, or tells the user how to get them.
const os = require("node:os");
const path = require("node:path");
const vscode = require("vscode");
const which = require("which");

const INSTALL =
  'Install qtlang with "pip install ." in its checkout, or with "pip install git+URL" from its repository. ' +
  "If it is installed, set qtlang.serverPath.";

async function findServer() {
  // While the workspace is not trusted, VS Code hides the value that it gives to this setting.
  const given = expandHome(String(vscode.workspace.getConfiguration("qtlang").get("serverPath") || "qtlang-lsp"));
  const isRelative = path.basename(given) !== given && !path.isAbsolute(given);
  if (!isRelative) {
    return find(given);
  }
  // The user may have written the path, but the workspace decides what lies there.
  const [root] = workspaceRoots();
  if (!root || !vscode.workspace.isTrusted) {
    return complain(`The server's path ${given} is relative, so it needs a trusted workspace.`);
  }
  return find(path.resolve(root, given));
}

// The REPL is taken from beside the server, so that both are of one version.
async function findRepl() {
  const server = await findServer();
  return server && find(path.join(path.dirname(server), "qtlang"));
}

async function find(program) {
  // A relative folder on PATH could lead into the workspace.
  const folders = (process.env.PATH ?? "").split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  const found = await which(program, { path: folders.join(path.delimiter), nothrow: true });
  return found ?? complain(`Cannot find ${program}. ${INSTALL}`);
}

function complain(text) {
  // A notification makes a link of `[label](target)`, and the path in it may be the workspace's.
  vscode.window.showErrorMessage(text.replaceAll("](", "] ("), "Set the Path", "Try Again").then((choice) => {
    if (choice === "Set the Path") {
      vscode.commands.executeCommand("workbench.action.openSettings", "qtlang.serverPath");
    } else if (choice === "Try Again") {
      vscode.commands.executeCommand("qtlang.restart");
    }
  });
}

function expandHome(file) {
  return file.replace(/^~(?=$|[\\/])/, () => os.homedir());
}

function workspaceRoots() {
  return (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath);
}

module.exports = { complain, expandHome, findRepl, findServer, workspaceRoots };
