// Prints the pieces of a text that a grammar names, each with its innermost scope, as VS Code's own engine finds them.
const fs = require("node:fs");
const [vscode, grammarFile, text] = process.argv.slice(2);
const textmate = require(`${vscode}/node_modules/vscode-textmate`);
const oniguruma = require(`${vscode}/node_modules/vscode-oniguruma`);

async function main() {
  await oniguruma.loadWASM(fs.readFileSync(`${vscode}/node_modules/vscode-oniguruma/release/onig.wasm`));
  const registry = new textmate.Registry({ onigLib: Promise.resolve(oniguruma) });
  const grammar = await registry.addGrammar(JSON.parse(fs.readFileSync(grammarFile)));
  const pieces = [];
  let state = textmate.INITIAL;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    let previous;
    for (const { startIndex, endIndex, scopes } of tokens) {
      const scope = scopes.at(-1);
      if (scope !== previous) {
        pieces.push(["", scope]);
      }
      pieces.at(-1)[0] += line.slice(startIndex, endIndex);
      previous = scope;
    }
    state = ruleStack;
  }
  const named = pieces.filter(([, scope]) => !scope.startsWith("source."));
  console.log(JSON.stringify(named.map(([piece, scope]) => [piece.trim(), scope])));
}

main();
