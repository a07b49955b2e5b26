//! The state of a session, and what each message does to it.

use std::collections::{BTreeMap, HashMap};
use std::io;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::{
    CodeActionParams, DidChangeTextDocumentParams, DidChangeWatchedFilesParams,
    DidChangeWorkspaceFoldersParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    DidSaveTextDocumentParams, HoverParams, InlayHintParams, MessageType, PublishDiagnosticsParams,
    ShowMessageParams, TextDocumentSyncKind, Uri,
};
use purelens::{Error, Options, Snapshot};
use serde::Serialize;
use serde_json::{Value, from_value, json};

use super::diagnostics::{self, Checked};
use super::document::{Document, Text};
use super::projects::Projects;
use super::{Event, Worker, actions, is_malformed, requests, uri};

/// Diagnostics wait for this much quiet, so that fast typing starts no work that the next key would cancel.
const DEBOUNCE: Duration = Duration::from_millis(30);

pub(super) struct Server {
    phase: Phase,
    projects: Projects,
    documents: BTreeMap<PathBuf, Document>,
    /// The requests that are not yet answered. A job whose token is gone from here does not start.
    pending: HashMap<RequestId, Arc<()>>,
    /// What the editor shows.
    checked: Checked,
    spellings: uri::Spellings,
    /// How often the code has changed, and when its diagnostics are due.
    changes: u64,
    check_at: Option<Instant>,
    /// What the user has been told, so that it is said once.
    problems: Vec<String>,
    can_refresh_hints: bool,
    answerer: Worker,
    checker: Worker,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Running,
    ShutDown,
}

impl Server {
    pub(super) fn new(options: Options, events: Sender<Event>) -> io::Result<Server> {
        Ok(Server {
            phase: Phase::Starting,
            documents: BTreeMap::new(),
            pending: HashMap::new(),
            checked: Checked::default(),
            spellings: uri::Spellings::default(),
            changes: 0,
            check_at: None,
            problems: Vec::new(),
            can_refresh_hints: false,
            answerer: Worker::start(events.clone())?,
            checker: Worker::start(events.clone())?,
            projects: Projects::new(options, events),
        })
    }

    pub(super) fn run(&mut self, events: &Receiver<Event>) -> io::Result<ExitCode> {
        loop {
            let patience = self
                .check_at
                .map_or(Duration::MAX, |due| due.saturating_duration_since(Instant::now()));
            match events.recv_timeout(patience).map(|event| self.handle(event)) {
                Err(_) => self.start_check(),
                Ok(outcome) => {
                    if outcome?.is_break() {
                        return Ok(ExitCode::from(u8::from(self.phase != Phase::ShutDown)));
                    }
                }
            }
        }
    }

    fn handle(&mut self, event: Event) -> io::Result<ControlFlow<()>> {
        match event {
            Event::Client(Ok(Some(Message::Request(request)))) => self.request(request)?,
            Event::Client(Ok(Some(Message::Notification(note)))) if note.method != "exit" => {
                self.notification(note)?
            }
            Event::Client(Ok(Some(Message::Response(_)))) => {}
            Event::Client(Err(error)) if is_malformed(&error) => {
                log(format!("skipped a malformed message: {error}"))?
            }
            Event::Client(_) => return Ok(ControlFlow::Break(())),
            Event::Answered(response) => self.finish(response)?,
            Event::Checked(changes, found) if changes == self.changes => self.publish(found)?,
            Event::Checked(..) => {}
            Event::DiskChanged(paths) => self.reload(&paths),
        }
        Ok(ControlFlow::Continue(()))
    }

    fn request(&mut self, Request { id, method, mut params }: Request) -> io::Result<()> {
        self.spellings.repair(&mut params);
        let refuse = |code: ErrorCode, message: String| {
            send(Response::new_err(id.clone(), code as i32, message))
        };
        let started = match (self.phase, method.as_str()) {
            (Phase::Starting, "initialize") => {
                return send(Response::new_ok(id, self.initialize(&params)));
            }
            (Phase::Starting, _) => {
                return refuse(ErrorCode::ServerNotInitialized, "send `initialize` first".into());
            }
            (Phase::ShutDown, _) | (_, "initialize") => {
                return refuse(ErrorCode::InvalidRequest, format!("it is too late for `{method}`"));
            }
            (_, "shutdown") => {
                (self.phase, self.check_at, self.changes) =
                    (Phase::ShutDown, None, self.changes + 1);
                return send(Response::new_ok(id, ()));
            }
            (_, "textDocument/hover") => from_value(params).map(|params: HoverParams| {
                let at = params.text_document_position_params;
                self.ask(id.clone(), &at.text_document.uri, move |code, open| {
                    requests::hover(code, open, at.position)
                })
            }),
            (_, "textDocument/inlayHint") => {
                from_value(params).map(|InlayHintParams { text_document, range, .. }| {
                    self.ask(id.clone(), &text_document.uri, move |code, open| {
                        requests::inlay_hints(code, open, range)
                    })
                })
            }
            (_, "textDocument/codeAction") => {
                from_value(params).map(|CodeActionParams { text_document, range, .. }| {
                    self.ask(id.clone(), &text_document.uri, move |code, open| {
                        actions::code_actions(code, open, range)
                    })
                })
            }
            _ => {
                return refuse(
                    ErrorCode::MethodNotFound,
                    format!("purelens does not offer `{method}`"),
                );
            }
        };
        started.unwrap_or_else(|error| {
            refuse(ErrorCode::InvalidParams, format!("`{method}`: {error}"))
        })
    }

    /// Reads only the fields that it needs, so that no editor's quirk elsewhere stops the session.
    fn initialize(&mut self, params: &Value) -> Value {
        let folders = params["workspaceFolders"].as_array().filter(|folders| !folders.is_empty());
        let uris = folders.map_or(vec![&params["rootUri"]], |folders| {
            folders.iter().map(|it| &it["uri"]).collect()
        });
        self.projects.folders =
            uris.iter().filter_map(|it| uri::to_path(&it.as_str()?.parse().ok()?)).collect();
        self.can_refresh_hints =
            params["capabilities"]["workspace"]["inlayHint"]["refreshSupport"] == true;
        self.phase = Phase::Running;
        json!({
            "capabilities": {
                "positionEncoding": "utf-16",
                "textDocumentSync": { "openClose": true, "change": TextDocumentSyncKind::INCREMENTAL, "save": true },
                "hoverProvider": true,
                "inlayHintProvider": true,
                "codeActionProvider": { "codeActionKinds": ["quickfix"] },
                "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
            },
            "serverInfo": { "name": "purelens", "version": env!("CARGO_PKG_VERSION") },
        })
    }

    /// Has `answer` run on the other thread. A document that is not open has a null answer.
    fn ask<T: Serialize>(
        &mut self,
        id: RequestId,
        uri: &Uri,
        answer: impl FnOnce(&Snapshot, &Document) -> purelens::Result<T> + Send + 'static,
    ) -> io::Result<()> {
        let document = uri::to_path(uri).and_then(|path| self.documents.get(&path));
        let Some((document, snapshot)) = document.and_then(|open| self.with_snapshot(open)) else {
            return send(Response::new_ok(id, ()));
        };
        let wanted = Arc::downgrade(self.pending.entry(id.clone()).or_default());
        self.answerer.run(move || {
            wanted.upgrade()?;
            Some(Event::Answered(match answer(&snapshot, &document) {
                Ok(result) => Response::new_ok(id, result),
                Err(Error::RustOnly { .. }) => Response::new_ok(id, ()),
                Err(error @ Error::Cancelled) => {
                    Response::new_err(id, ErrorCode::ContentModified as i32, error.to_string())
                }
                Err(error) => {
                    Response::new_err(id, ErrorCode::RequestFailed as i32, error.to_string())
                }
            }))
        });
        Ok(())
    }

    /// Sends the response, unless its request has had one.
    fn finish(&mut self, response: Response) -> io::Result<()> {
        self.pending.remove(&response.id).map_or(Ok(()), |_| self.send_with_uris(response))
    }

    fn send_with_uris(&self, message: impl Into<Message>) -> io::Result<()> {
        let mut message = serde_json::to_value(message.into())?;
        self.spellings.restore(&mut message);
        send(from_value::<Message>(message)?)
    }

    fn notification(
        &mut self,
        Notification { method, mut params }: Notification,
    ) -> io::Result<()> {
        self.spellings.repair(&mut params);
        let handled = match method.as_str() {
            _ if self.phase != Phase::Running => return Ok(()),
            "$/cancelRequest" => {
                from_value(params.get_mut("id").map(Value::take).unwrap_or_default()).map(|id| {
                    self.finish(Response::new_err(
                        id,
                        ErrorCode::RequestCanceled as i32,
                        "cancelled".into(),
                    ))
                })
            }
            "textDocument/didOpen" => from_value(params).map(|params| self.open(params)),
            "textDocument/didChange" => {
                from_value(params).map(|params| self.change(params)).map(Ok)
            }
            "textDocument/didClose" => from_value(params).map(|params| self.close(params)),
            "textDocument/didSave" => {
                from_value(params).map(|params: DidSaveTextDocumentParams| {
                    self.reload(uri::to_path(&params.text_document.uri).as_slice());
                    self.follow_documents()
                })
            }
            "workspace/didChangeWatchedFiles" => {
                from_value(params).map(|params: DidChangeWatchedFilesParams| {
                    self.reload(
                        &params
                            .changes
                            .iter()
                            .filter_map(|it| uri::to_path(&it.uri))
                            .collect::<Vec<_>>(),
                    );
                    Ok(())
                })
            }
            "workspace/didChangeWorkspaceFolders" => {
                from_value(params).map(|params| self.change_folders(params))
            }
            _ => return Ok(()),
        };
        handled.unwrap_or_else(|error| log(format!("skipped a malformed `{method}`: {error}")))
    }

    fn open(
        &mut self,
        DidOpenTextDocumentParams { text_document: opened }: DidOpenTextDocumentParams,
    ) -> io::Result<()> {
        let Some(path) = uri::to_path(&opened.uri) else { return Ok(()) };
        self.store(Document {
            uri: opened.uri,
            path,
            version: opened.version,
            text: Text::new(opened.text),
        });
        self.follow_documents()
    }

    fn change(
        &mut self,
        DidChangeTextDocumentParams { text_document, content_changes }: DidChangeTextDocumentParams,
    ) {
        let Some(old) =
            uri::to_path(&text_document.uri).and_then(|path| self.documents.remove(&path))
        else {
            return;
        };
        let text = content_changes.into_iter().fold(old.text, |text, change| text.edited(change));
        self.store(Document { version: text_document.version, text, ..old });
    }

    fn close(&mut self, params: DidCloseTextDocumentParams) -> io::Result<()> {
        let Some(path) = uri::to_path(&params.text_document.uri) else { return Ok(()) };
        self.documents.remove(&path);
        self.projects.hosts().for_each(|host| host.revert_file(&path));
        self.follow_documents()
    }

    fn change_folders(
        &mut self,
        DidChangeWorkspaceFoldersParams { event }: DidChangeWorkspaceFoldersParams,
    ) -> io::Result<()> {
        let removed: Vec<PathBuf> =
            event.removed.iter().filter_map(|folder| uri::to_path(&folder.uri)).collect();
        self.projects.folders.retain(|folder| !removed.contains(folder));
        self.projects
            .folders
            .extend(event.added.iter().filter_map(|folder| uri::to_path(&folder.uri)));
        self.follow_documents()
    }

    fn store(&mut self, document: Document) {
        self.projects
            .hosts()
            .for_each(|host| host.set_text(&document.path, document.text.as_str()));
        self.documents.insert(document.path.clone(), document);
        self.note_change();
    }

    fn reload(&mut self, paths: &[PathBuf]) {
        let touched: usize = self.projects.hosts().map(|host| host.reload(paths).len()).sum();
        if touched > 0 {
            self.note_change();
        }
    }

    fn follow_documents(&mut self) -> io::Result<()> {
        for problem in self.projects.follow(&self.documents) {
            if !self.problems.contains(&problem) {
                let message = ShowMessageParams {
                    typ: MessageType::WARNING,
                    message: format!("purelens: {problem}"),
                };
                send(Notification::new("window/showMessage".into(), message))?;
                self.problems.push(problem);
            }
        }
        self.note_change();
        Ok(())
    }

    fn note_change(&mut self) {
        self.changes += 1;
        self.check_at = (self.phase == Phase::Running).then(|| Instant::now() + DEBOUNCE);
    }

    fn with_snapshot(&self, document: &Document) -> Option<(Document, Snapshot)> {
        Some((document.clone(), self.projects.snapshot(&document.path)?))
    }

    fn start_check(&mut self) {
        self.check_at = None;
        let documents: Vec<_> =
            self.documents.values().filter_map(|open| self.with_snapshot(open)).collect();
        let changes = self.changes;
        let shown = self.checked.shown.clone();
        let check = move || Some(Event::Checked(changes, diagnostics::check(&documents, &shown)?));
        self.checker.run(check);
    }

    /// Sends what differs from what the editor shows.
    fn publish(&mut self, checked: Checked) -> io::Result<()> {
        let before = &self.checked.published;
        let found = &checked.published;
        let gone = before.iter().filter(|(path, _)| !found.contains_key(*path));
        let cleared =
            gone.map(|(_, old)| PublishDiagnosticsParams::new(old.uri.clone(), Vec::new(), None));
        let differing = found.iter().filter(|(path, new)| before.get(*path) != Some(new));
        for params in cleared.chain(differing.map(|(_, new)| new.clone())) {
            let method = "textDocument/publishDiagnostics";
            self.send_with_uris(Notification::new(method.into(), params))?;
        }
        self.checked = checked;
        // An edit in one file can change the verdicts in another.
        if self.can_refresh_hints {
            let id = RequestId::from(format!("hints-{}", self.changes));
            send(Request::new(id, "workspace/inlayHint/refresh".into(), ()))?;
        }
        Ok(())
    }
}

fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}

fn log(message: String) -> io::Result<()> {
    send(Notification::new(
        "window/logMessage".into(),
        json!({ "type": MessageType::WARNING, "message": message }),
    ))
}
