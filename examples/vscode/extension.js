const { commands, workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

const LANGUAGES = ["python", "typescript", "typescriptreact", "javascript", "javascriptreact"];

exports.activate = (context) => {
  const server = { command: workspace.getConfiguration("driftgate").get("path"), args: ["lsp"] };
  const documentSelector = LANGUAGES.map((language) => ({ scheme: "file", language }));
  const client = new LanguageClient("driftgate", server, { documentSelector });
  context.subscriptions.push(client, commands.registerCommand("driftgate.start", () => client.start()));
  return client.start();
};
