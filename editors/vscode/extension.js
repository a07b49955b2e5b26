// Starts `purelens lsp`. Everything that the user sees comes from the server.

const { execFile } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

const LANGUAGES = [
  ...["rust", "python", "go", "java", "kotlin", "csharp", "swift"],
  ...["typescript", "typescriptreact", "javascript", "javascriptreact"],
];

/** @type {LanguageClient | undefined} */
let client;

/** @param {vscode.ExtensionContext} context */
async function activate(context) {
  const outputChannel = vscode.window.createOutputChannel("purelens");
  let lastStart = start(outputChannel);
  // Each restart waits for the one before, or two servers could be left running.
  const restart = () => {
    lastStart = lastStart.then(deactivate).then(() => start(outputChannel));
  };
  context.subscriptions.push(
    outputChannel,
    vscode.commands.registerCommand("purelens.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("purelens")) restart();
    }),
  );
  await lastStart;
}

async function deactivate() {
  // A server that has crashed cannot be stopped, and need not be.
  await client?.dispose().catch(() => {});
  client = undefined;
}

/** @param {vscode.OutputChannel} outputChannel */
async function start(outputChannel) {
  const settings = vscode.workspace.getConfiguration("purelens");
  const command = settings.get("path", "") || installedProgram();
  const args = ["lsp", ...settings.get("args", /** @type {string[]} */ ([]))];
  const documentSelector = LANGUAGES.map((language) => ({ scheme: "file", language }));
  if (!(await canRun(command))) {
    vscode.window.showErrorMessage(
      `Cannot start ${command}. Install purelens with Cargo, or set purelens.path.`,
    );
    return;
  }
  client = new LanguageClient("purelens", { command, args }, { documentSelector, outputChannel });
  // The client shows why it failed, and a later restart must still run.
  await client.start().catch(() => {});
}

/**
 * The client's own message for a missing program names neither the cause nor the cure.
 * @param {string} command @returns {Promise<boolean>}
 */
function canRun(command) {
  return new Promise((resolve) => execFile(command, ["--version"], (error) => resolve(!error)));
}

/** An editor that was started from the desktop often lacks Cargo's folder on its PATH. */
function installedProgram() {
  const name = process.platform === "win32" ? "purelens.exe" : "purelens";
  const cargoHome = process.env.CARGO_HOME ?? path.join(os.homedir(), ".cargo");
  const installed = path.join(cargoHome, "bin", name);
  return fs.existsSync(installed) ? installed : name;
}

module.exports = { activate, deactivate };
