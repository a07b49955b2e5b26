//! `purelens lsp`, driven over its standard input and output as an editor would.

use std::io::{BufReader, Write};
use std::process::{Child, ChildStdin, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use expect_test::expect;
use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::support::{Folder, PACKAGE};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);
const LIBRARY: &str = "mod audit;\n// purelens: pure\n/* 🦀é */ pub fn fee(cents: u32) -> u32 { audit::record(); cents }\n";
const QUIET: &str = "pub fn record() { /* 🦀 */ }\n";

struct Editor {
    folder: Folder,
    server: Child,
    input: ChildStdin,
    output: Receiver<Value>,
    /// Read while waiting for something else.
    unread: Vec<Value>,
    last_id: i32,
}

impl Editor {
    fn spawn() -> Editor {
        let folder = Folder::new(&[
            ("Cargo.toml", PACKAGE),
            ("src/lib.rs", LIBRARY),
            ("src/audit.rs", QUIET),
        ]);
        let mut server =
            folder.command(&["lsp"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (input, mut stdout) =
            (server.stdin.take().unwrap(), BufReader::new(server.stdout.take().unwrap()));
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            while Message::read(&mut stdout)
                .unwrap()
                .is_some_and(|it| sender.send(json!(it)).is_ok())
            {}
        });
        Editor { folder, server, input, output, unread: Vec::new(), last_id: 0 }
    }

    fn start() -> Editor {
        let mut editor = Editor::spawn();
        let started =
            editor.ask("initialize", json!({"rootUri": editor.uri(""), "capabilities": {}}));
        assert_eq!(started["result"]["capabilities"]["positionEncoding"], "utf-16");
        editor.notify("initialized", json!({}));
        editor
    }

    fn uri(&self, file: &str) -> String {
        format!("file://{}", self.folder.path(file).display()).replace(' ', "%20")
    }

    fn notify(&mut self, method: &str, params: Value) {
        Message::from(Notification::new(method.into(), params)).write(&mut self.input).unwrap();
    }

    fn request(&mut self, method: &str, params: Value) -> i32 {
        self.last_id += 1;
        Message::from(Request::new(self.last_id.into(), method.into(), params))
            .write(&mut self.input)
            .unwrap();
        self.last_id
    }

    #[track_caller]
    fn receive(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(index) = self.unread.iter().position(&is_wanted) {
                return self.unread.remove(index);
            }
            let Ok(message) = self.output.recv_timeout(PATIENCE) else {
                panic!("got only {:#?}", self.unread)
            };
            self.unread.push(message);
        }
    }

    #[track_caller]
    fn ask(&mut self, method: &str, params: Value) -> Value {
        let id = self.request(method, params);
        self.receive(|message| message["id"] == id)
    }

    fn open(&mut self, file: &str, text: &str) {
        let document =
            json!({"uri": self.uri(file), "languageId": "any", "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    fn edit(&mut self, file: &str, version: i32, range: Value, text: &str) {
        let document = json!({"uri": self.uri(file), "version": version});
        let changes = json!([{"range": range, "text": text}]);
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": changes}),
        );
    }

    fn hover(&mut self, file: &str, line: u32) -> Value {
        let params = json!({"textDocument": {"uri": self.uri(file)}, "position": {"line": line, "character": 18}});
        self.ask("textDocument/hover", params)["result"].take()
    }

    fn request_hints(&mut self, file: &str) -> i32 {
        let params =
            json!({"textDocument": {"uri": self.uri(file)}, "range": range(0, 0, 99_999, 0)});
        self.request("textDocument/inlayHint", params)
    }

    /// The next list for the file that has this many entries.
    #[track_caller]
    fn diagnostics(&mut self, file: &str, count: usize) -> Value {
        let uri = self.uri(file);
        let mut found =
            self.receive(|message| message["params"]["uri"] == uri)["params"]["diagnostics"].take();
        while found.as_array().unwrap().len() != count {
            found =
                self.receive(|message| message["params"]["uri"] == uri)["params"]["diagnostics"]
                    .take();
        }
        found
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

fn range(line: u32, character: u32, end_line: u32, end: u32) -> Value {
    json!({"start": {"line": line, "character": character}, "end": {"line": end_line, "character": end}})
}

#[test]
fn an_unsaved_edit_breaks_and_heals_a_contract_in_another_file() {
    let mut editor = Editor::start();
    editor.open("src/lib.rs", LIBRARY);
    editor.open("src/audit.rs", QUIET);
    editor.diagnostics("src/lib.rs", 0);
    // The crab is one character, and two UTF-16 units.
    let name = range(2, 17, 2, 20);
    let hover = editor.hover("src/lib.rs", 2);
    assert_eq!(hover["range"], name);
    expect![[r#"
        `shop::fee` is **pure**

        - no effect, and no mutation that matters

        It cannot panic, overflow aside. Confidence 0.99."#]]
    .assert_eq(hover["contents"]["value"].as_str().unwrap());
    assert_eq!(editor.hover("src/lib.rs", 0), Value::Null);

    editor.edit("src/audit.rs", 2, range(0, 26, 0, 26), "println!()");
    let found = &editor.diagnostics("src/lib.rs", 1)[0];
    assert_eq!(
        (&found["code"], &found["severity"], &found["range"]),
        (&json!("purity-contract"), &json!(1), &name)
    );
    let effect = json!({"uri": editor.uri("src/audit.rs"), "range": range(0, 26, 0, 33)});
    assert_eq!(found["relatedInformation"][1]["location"], effect);
    expect![[r#"
        `shop::fee` is **impure**

        - `io:console` on line 3, through `shop::audit::record` at `src/audit.rs:1`
        - hazard `panic`: print! on line 3, through `shop::audit::record` at `src/audit.rs:1`
        - hazard `allocate`: print! on line 3, through `shop::audit::record` at `src/audit.rs:1`

        It may panic. Confidence 0.99."#]]
    .assert_eq(editor.hover("src/lib.rs", 2)["contents"]["value"].as_str().unwrap());
    let id = editor.request_hints("src/lib.rs");
    let hint =
        json!({"position": {"line": 2, "character": 66}, "label": "impure", "paddingLeft": true});
    assert_eq!(editor.receive(|message| message["id"] == id)["result"], json!([hint]));

    editor.edit("src/audit.rs", 3, range(0, 26, 0, 36), "");
    editor.diagnostics("src/lib.rs", 0);
    assert_eq!(std::fs::read_to_string(editor.folder.path("src/audit.rs")).unwrap(), QUIET);
    assert_eq!(editor.ask("shutdown", Value::Null)["error"], Value::Null);
    editor.notify("exit", Value::Null);
    assert!(editor.server.wait().unwrap().success());
}

#[test]
fn closing_a_buffer_goes_back_to_the_disk_and_the_disk_is_followed() {
    let (mut editor, loud) = (Editor::start(), "pub fn record() { println!() }");
    editor.open("src/lib.rs", LIBRARY);
    editor.open("src/audit.rs", loud);
    editor.diagnostics("src/lib.rs", 1);
    editor.notify(
        "textDocument/didClose",
        json!({"textDocument": {"uri": editor.uri("src/audit.rs")}}),
    );
    editor.diagnostics("src/lib.rs", 0);
    editor.folder.write("src/audit.rs", loud);
    editor.diagnostics("src/lib.rs", 1);
    editor
        .folder
        .write("purelens.toml", "[rules]\npurity-contract = \"off\"\ndead-stor = \"off\"\n");
    editor.diagnostics("src/lib.rs", 0);
    assert_eq!(editor.diagnostics("purelens.toml", 1)[0]["range"], range(2, 0, 2, 17));
    editor.folder.write("purelens.toml", "");
    editor.diagnostics("purelens.toml", 0);
}

#[test]
#[cfg(feature = "python")]
fn a_new_buffer_in_another_language_gets_findings_and_no_verdicts() {
    let mut editor = Editor::start();
    editor.open("my tool.py", "def f():\r\n    unread = 1\r\n");
    assert_eq!(editor.diagnostics("my tool.py", 1)[0]["range"], range(1, 4, 1, 10));
    assert_eq!(editor.hover("my tool.py", 0), Value::Null);
}

#[test]
fn a_cancelled_or_outdated_request_gets_exactly_one_answer() {
    let mut editor = Editor::start();
    let calls: String = (0..1500).map(|n| format!("fn f{n}() {{ f{}() }}\n", n + 1)).collect();
    editor.open("src/audit.rs", &format!("{calls}fn f1500() {{}}"));
    // Whether a request is overtaken is a race, so either answer is right, and some round must see each refusal.
    let (mut was_cancelled, mut was_outdated) = (false, false);
    for version in 2..50 {
        let (outdated, cancelled) =
            (editor.request_hints("src/audit.rs"), editor.request_hints("src/audit.rs"));
        editor.notify("$/cancelRequest", json!({"id": cancelled}));
        editor.edit("src/audit.rs", version, range(1500, 12, 1500, 12), "println!();");
        for (id, code, was_refused) in
            [(cancelled, -32800, &mut was_cancelled), (outdated, -32801, &mut was_outdated)]
        {
            let answer = editor.receive(|message| message["id"] == id);
            assert!(answer["error"]["code"] == code || answer["result"].is_array(), "{answer}");
            *was_refused |= answer["error"]["code"] == code;
        }
        if was_cancelled && was_outdated {
            break;
        }
    }
    assert!(was_cancelled && was_outdated);
    assert!(
        editor.hover("src/audit.rs", 0)["contents"]["value"]
            .as_str()
            .unwrap()
            .contains("**impure**")
    );
    assert!(editor.unread.iter().all(|message| message["id"].is_null()), "{:?}", editor.unread);
}

#[test]
fn a_bad_message_is_refused_and_the_session_goes_on() {
    assert_eq!(Editor::spawn().ask("textDocument/hover", json!({}))["error"]["code"], -32002);
    let mut editor = Editor::start();
    assert_eq!(editor.ask("textDocument/rename", json!({}))["error"]["code"], -32601);
    assert_eq!(editor.ask("textDocument/hover", json!({"position": 1}))["error"]["code"], -32602);
    editor.input.write_all(b"Content-Length: 3\r\n\r\n{,}").unwrap();
    editor.notify("textDocument/didOpen", json!([]));
    assert_eq!(editor.hover("src/lib.rs", 2), Value::Null);
    editor.open("src/lib.rs", "fn half(");
    editor.edit("src/lib.rs", 2, range(0, 999, 999, 0), ") {}");
    assert!(
        editor.hover("src/lib.rs", 0)["contents"]["value"].as_str().unwrap().contains("**pure**")
    );
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(1));
}

#[test]
fn a_uri_with_raw_characters_is_taken_and_given_back_as_it_came() {
    let mut editor = Editor::start();
    let name = "[id] café #1 100%.rs";
    let code = "fn f() { let unread = 1; }";
    editor.folder.write(&format!("tools/{name}"), code);
    let uri = format!("{}tools/{name}", editor.uri(""));
    let folder = json!({"uri": format!("{}tools", editor.uri("")), "name": "tools"});
    let event = json!({"event": {"added": [folder], "removed": []}});
    editor.notify("workspace/didChangeWorkspaceFolders", event);
    let document = json!({"uri": uri, "languageId": "rust", "version": 1, "text": code});
    editor.notify("textDocument/didOpen", json!({"textDocument": document}));
    let published = editor.receive(|message| message["params"]["uri"] == uri);
    assert_eq!(published["params"]["diagnostics"][0]["code"], "dead-store");
    let at = json!({"textDocument": {"uri": uri}, "range": range(0, 0, 0, 0), "context": {"diagnostics": []}});
    assert!(
        editor.ask("textDocument/codeAction", at)["result"][0]["edit"]["changes"][&uri].is_array()
    );
}

#[test]
fn quick_fixes_add_a_contract_and_an_allow_that_work() {
    let mut editor = Editor::start();
    let code = "mod inner {\r\n    pub fn rate() -> u32 {\r\n        let unread = 1;\r\n        2\r\n    }\r\n}\r\n";
    editor.open("src/audit.rs", code);
    editor.diagnostics("src/audit.rs", 1);
    let uri = editor.uri("src/audit.rs");
    let fixes = |editor: &mut Editor, line| {
        let range = range(line, 0, line, 0);
        let at =
            json!({"textDocument": {"uri": uri}, "range": range, "context": {"diagnostics": []}});
        editor.ask("textDocument/codeAction", at)["result"].take()
    };
    for (version, line, text) in
        [(2, 2, "        // purelens: allow(dead-store)\r\n"), (3, 1, "    // purelens: pure\r\n")]
    {
        let edit = fixes(&mut editor, line)[0]["edit"]["changes"][&uri][0].take();
        assert_eq!(edit["newText"], text);
        editor.edit("src/audit.rs", version, edit["range"].clone(), text);
        editor.diagnostics("src/audit.rs", 0);
    }
    assert_eq!(fixes(&mut editor, 2), json!([]));
    editor.edit("src/audit.rs", 4, range(5, 0, 5, 0), "println!();");
    assert_eq!(editor.diagnostics("src/audit.rs", 1)[0]["code"], "purity-contract");
}

#[test]
fn half_a_line_in_a_helper_gives_its_callers_no_new_finding_and_takes_none_away() {
    let mut editor = Editor::start();
    editor.open("src/lib.rs", &format!("{LIBRARY}// purelens: pure\nfn old() {{ mystery() }}"));
    editor.open("src/audit.rs", QUIET);
    editor.diagnostics("src/lib.rs", 1);
    for (version, typed) in
        (2..).zip(["pub fn record() { let n = 1.max( }", "pub fn record(", "pub fn"])
    {
        editor.edit("src/audit.rs", version, range(0, 0, 9, 0), typed);
        // A new version of the caller's file makes its diagnostics come again.
        editor.edit("src/lib.rs", version, range(0, 0, 0, 0), "");
        let uri = editor.uri("src/lib.rs");
        let published =
            editor.receive(|it| it["params"]["uri"] == uri && it["params"]["version"] == version);
        assert_eq!(published["params"]["diagnostics"].as_array().unwrap().len(), 1, "{typed}");
    }
    editor.edit("src/audit.rs", 9, range(0, 0, 9, 0), "pub fn record() { riddle() }");
    editor.diagnostics("src/lib.rs", 2);
}
