// Opens a file in the REPL, in a terminal of its own.
const path = require("node:path");
const vscode = require("vscode");
const { expandHome, findRepl, workspaceRoots } = require("./programs");

async function openRepl(document) {
  if (document.isUntitled) {
    vscode.window.showInformationMessage("Save the file first: the REPL loads it from the disk.");
    return;
  }
  const repl = await findRepl();
  if (!repl || (document.isDirty && !(await document.save()))) {
    return;
  }
  const file = document.uri.fsPath;
  const shellArgs = [file, ...searchFolders().flatMap((folder) => ["-i", folder])];
  // VS Code replaces its variables in a terminal's arguments, and has no way to quote one.
  if ([repl, ...shellArgs].some((each) => /\$\{.*\}/s.test(each))) {
    vscode.window.showErrorMessage("VS Code cannot give the REPL a path that holds ${...}. Start qtlang in a terminal.");
    return;
  }
  const cwd = vscode.workspace.getWorkspaceFolder(document.uri)?.uri ?? path.dirname(file);
  // The REPL is the terminal's own process, so no shell ever reads the file's name.
  vscode.window.createTerminal({ name: "qtlang", shellPath: repl, shellArgs, cwd, isTransient: true }).show();
}

// Those that the server searches, so that the REPL finds the same imports.
function searchFolders() {
  const folders = vscode.workspace.getConfiguration("qtlang").get("searchFolders").map(expandHome);
  const underRoots = (folder) => workspaceRoots().map((root) => path.join(root, folder));
  return folders.flatMap((folder) => (path.isAbsolute(folder) ? [folder] : underRoots(folder)));
}

module.exports = { openRepl };
