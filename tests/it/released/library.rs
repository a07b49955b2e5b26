//! Uses each item of the released library with its released type, so a break does not compile.
//! Only add to this file.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use purelens::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

macro_rules! functions {
    ($($owner:ident::$name:ident($($argument:ident: $ty:ty),*) -> $result:ty;)*) => {$(
        const _: () = {
            fn _call($($argument: $ty),*) -> $result {
                $owner::$name($($argument),*)
            }
        };
    )*};
}

macro_rules! fields {
    ($($owner:ident { $($name:ident: $ty:ty),* })*) => {$($(
        const _: fn($owner) -> $ty = |owner| owner.$name;
    )*)*};
}

macro_rules! variants {
    ($($owner:ident [$($pattern:pat),*])*) => {$($(
        const _: fn($owner) -> bool = |owner| matches!(owner, $pattern);
    )*)*};
}

macro_rules! traits {
    ($([$($bounds:tt)*] for $($owner:ty),*;)*) => {$(
        const _: () = {
            const fn implements<T: $($bounds)*>() {}
            $(implements::<$owner>();)*
        };
    )*};
}

functions! {
    AbstractValue::is_non_null(this: &AbstractValue) -> bool;
    CaptureMode::name(this: CaptureMode) -> &'static str;
    EffectKind::level(this: EffectKind) -> Level;
    EffectKind::name(this: EffectKind) -> &'static str;
    Effort::name(this: Effort) -> &'static str;
    Host::from_files(files: impl IntoIterator<Item = (PathBuf, String)>, options: &Options) ->
        Result<Host>;
    Host::load(path: impl AsRef<Path>, options: &Options) -> Result<Host>;
    Host::reload(this: &mut Host, paths: impl IntoIterator<Item = PathBuf>) -> Vec<String>;
    Host::remove_file(this: &mut Host, path: impl AsRef<Path>) -> ();
    Host::revert_file(this: &mut Host, path: impl AsRef<Path>) -> ();
    Host::set_text(this: &mut Host, path: impl AsRef<Path>, text: &str) -> ();
    Host::snapshot(this: &Host) -> Snapshot;
    Host::take_queries(this: &Host) -> Vec<ExecutedQuery>;
    Host::take_query_counts(this: &Host) -> BTreeMap<String, usize>;
    Language::from_path(path: &Path) -> Option<Language>;
    Level::is_pure(this: Level) -> bool;
    Level::name(this: Level) -> &'static str;
    Number::as_f64(this: &Number) -> f64;
    Number::as_i128(this: &Number) -> Option<i128>;
    PurityTracker::broken_contracts(this: &PurityTracker) -> Vec<Finding>;
    PurityTracker::new(snapshot: &Snapshot) -> Result<PurityTracker>;
    PurityTracker::update(this: &mut PurityTracker, snapshot: &Snapshot) -> Result<PurityUpdate>;
    Rule::default_severity(this: Rule) -> Option<Severity>;
    Rule::help(this: Rule) -> &'static str;
    Rule::name(this: Rule) -> &'static str;
    Rule::summary(this: Rule) -> &'static str;
    Severity::name(this: Severity) -> &'static str;
    Snapshot::abstract_values(this: &Snapshot, function: &Function, variable: Option<&str>) ->
        Result<AbstractValues>;
    Snapshot::almost_pure(this: &Snapshot) -> Result<AlmostPureReport>;
    Snapshot::available_at_line(this: &Snapshot, function: &Function, line: u32) ->
        Result<AvailableAtLine>;
    Snapshot::available_expressions(this: &Snapshot, function: &Function) ->
        Result<AvailableExpressions>;
    Snapshot::cfg(this: &Snapshot, function: &Function) -> Result<ControlFlowGraph>;
    Snapshot::check(this: &Snapshot) -> Result<CheckReport>;
    Snapshot::check_expression(this: &Snapshot, function: &Function, expression: &str) ->
        Result<ExpressionCheck>;
    Snapshot::check_file(this: &Snapshot, path: impl AsRef<Path>) -> Result<CheckReport>;
    Snapshot::dataflow(this: &Snapshot, function: &Function) -> Result<DataFlow>;
    Snapshot::dataflow_report(this: &Snapshot) -> Result<DataFlowReport>;
    Snapshot::diagnostics(this: &Snapshot) -> Result<Vec<Diagnostic>>;
    Snapshot::explain(this: &Snapshot, function: &Function) -> Result<Explanation>;
    Snapshot::files(this: &Snapshot) -> Result<Vec<String>>;
    Snapshot::find_function(this: &Snapshot, name: &str) -> Result<Function>;
    Snapshot::flow(this: &Snapshot, path: impl AsRef<Path>, line: u32, column: u32,
        direction: FlowDirection) -> Result<Flow>;
    Snapshot::functions(this: &Snapshot) -> Result<Vec<Function>>;
    Snapshot::functions_in(this: &Snapshot, path: impl AsRef<Path>) -> Result<Vec<Function>>;
    Snapshot::gaps(this: &Snapshot, function: &Function) -> Result<Vec<Diagnostic>>;
    Snapshot::is_stale(this: &Snapshot) -> bool;
    Snapshot::load(path: impl AsRef<Path>, options: &Options) -> Result<Snapshot>;
    Snapshot::purity(this: &Snapshot, function: &Function) -> Result<Purity>;
    Snapshot::purity_report(this: &Snapshot) -> Result<PurityReport>;
    Snapshot::purity_report_with_progress(this: &Snapshot, progress: impl Fn(usize, usize) + Sync)
        -> Result<PurityReport>;
    Snapshot::redundant_computations(this: &Snapshot, function: &Function) ->
        Result<Vec<RedundantComputation>>;
    Snapshot::root(this: &Snapshot) -> &Path;
    Snapshot::state_machines(this: &Snapshot) -> Result<StateMachineReport>;
    Snapshot::text(this: &Snapshot, path: impl AsRef<Path>) -> Result<Arc<str>>;
    Snapshot::values_at_line(this: &Snapshot, function: &Function, line: u32,
        variable: Option<&str>) -> Result<ValuesAtLine>;
    Strategy::name(this: Strategy) -> &'static str;
    TaintSource::name(this: TaintSource) -> &'static str;
    Watcher::new(host: &Host) -> Result<Watcher>;
    Watcher::wait(this: &mut Watcher, timeout: Option<Duration>) -> Result<Vec<PathBuf>>;
}

fields! {
    AbstractValue { type_name: Option<String>, range: Option<(Option<Number>, Option<Number>)>,
        nullable: Nullable, nonzero: bool, constant: Option<Constant> }
    AbstractValues { function: String, state_in: BTreeMap<u32, Variables>, state_out: BTreeMap<u32,
        Variables>, truncated: bool, unreachable_blocks: Vec<u32>, constants: BTreeMap<String,
        Constant>, potential_div_zero: Vec<PotentialFault>,
        potential_null_deref: Vec<PotentialFault> }
    AlmostPure { function: Function, violations: Vec<Violation>, strategy: Strategy, effort: Effort,
        suggestion: String, callers_freed: u32, certain: bool }
    AlmostPureReport { functions: Vec<AlmostPure>, diagnostics: Vec<Diagnostic> }
    AvailableAtLine { line: u32, reachable: bool, available_expressions: Vec<String> }
    AvailableExpressions { function: String, entry_block: u32, avail_in: BTreeMap<u32,
        Vec<Expression>>, avail_out: BTreeMap<u32, Vec<Expression>>, truncated: bool,
        all_expressions: Vec<Expression>, redundant_computations: Vec<RedundantComputation> }
    Block { id: u32, body: u32, reachable: bool, statements: Vec<BlockStatement>,
        terminator: Option<String>, live_in: Vec<String>, live_out: Vec<String>,
        reaching: Vec<ReachingDefinition> }
    BlockStatement { line: u32, text: String }
    Callee { name: String, line: u32, standing: Standing, certain: bool }
    Capture { var: String, mode: CaptureMode, mutated: bool }
    ChainStep { file: String, line: u32, column: u32, length: u32, function: String }
    CheckReport { findings: Vec<Finding>, mistakes: Vec<Diagnostic>, diagnostics: Vec<Diagnostic>,
        files: usize, functions: usize, functions_under_contract: usize }
    Closure { line: u32, column: u32, is_move: bool, captures: Vec<Capture> }
    ControlFlowGraph { function: Function, bodies: Vec<GraphBody>, blocks: Vec<Block>,
        edges: Vec<Edge>, truncated: bool }
    DataFlow { function: Function, def_use: Vec<Definition>, uses_truncated: bool,
        dead_stores: Vec<DeadStore>, escaping: Vec<String>, return_dependencies: Vec<String>,
        closures: Vec<Closure>, taint: Taint }
    DataFlowReport { functions: Vec<DataFlow>, diagnostics: Vec<Diagnostic> }
    DeadStore { var: String, line: u32, column: u32 }
    Definition { var: String, version: u32, line: u32, column: u32, uses: Vec<u32> }
    Diagnostic { file: String, line: u32, message: String }
    Edge { from: u32, to: u32, kind: EdgeKind, label: String }
    Effect { kind: EffectKind, line: u32, via: Option<Cow<'static, str>> }
    EffectChain { kind: EffectKind, steps: Vec<ChainStep> }
    ExecutedQuery { query: String, subject: String }
    Explanation { purity: Purity, effect_chains: Vec<EffectChain>,
        unknown_chains: Vec<UnknownChain>, callees: Vec<Callee>, mutations: Mutations,
        return_dependencies: Vec<String> }
    Expression { text: String, operands: Vec<String>, line: u32 }
    ExpressionCheck { expression: String, available_in_blocks: Vec<u32>, is_redundant: bool }
    Finding { rule: Rule, severity: Severity, span: Span, function: String, message: String,
        steps: Vec<FindingStep>, contract: Option<Span> }
    FindingStep { span: Span, message: String }
    Flow { direction: FlowDirection, start: FlowStart, steps: Vec<FlowStep>, truncated: bool }
    FlowStart { file: String, line: u32, column: u32, function: String, var: String }
    FlowStep { file: String, line: u32, column: u32, length: u32, function: String,
        var: Option<String>, kind: FlowStepKind, previous: Option<u32> }
    Function { name: String, file: String, line: u32, column: u32, end_line: u32 }
    GraphBody { name: String, line: u32, params: Vec<String>, entry: u32, exit: u32, order: Vec<u32>
        }
    Mutations { live: u32, dead: u32, escaping: u32 }
    Options { features: Vec<String>, all_features: bool, no_default_features: bool, tests: bool,
        language: Option<Language>, jobs: Option<NonZeroUsize>, record_queries: bool }
    PotentialFault { line: u32, var: String }
    Purity { function: Function, level: Level, certain: bool, confidence: f32, may_panic: bool,
        effects: Vec<Effect>, depends_on: Vec<String>, unknown_calls: Vec<UnknownCall>, calls: u32,
        calls_resolved: u32 }
    PurityChange { name: String, file: String, line: u32, before: Option<Level>,
        after: Option<Level>, was_certain: bool, verdict: Option<Purity> }
    PurityReport { functions: Vec<Purity>, diagnostics: Vec<Diagnostic>, files: usize }
    PurityUpdate { changed: Vec<PurityChange>, broken: Vec<Finding>, healed: Vec<Finding>,
        diagnostics: Vec<Diagnostic> }
    ReachingDefinition { var: String, version: u32, line: u32 }
    RedundantComputation { expr: String, first_at: u32, redundant_at: u32 }
    Span { file: String, line: u32, column: u32, end_column: u32 }
    StateMachine { type_name: String, file: String, line: u32, states: Vec<String>, confidence: f32,
        transitions: Vec<Transition> }
    StateMachineReport { machines: Vec<StateMachine>, diagnostics: Vec<Diagnostic> }
    Taint { return_tainted: bool, vars: Vec<TaintedVariable> }
    TaintedVariable { var: String, source: TaintSource, line: u32 }
    Transition { from: Option<String>, to: String, function: String, file: String, line: u32 }
    UnknownCall { name: Cow<'static, str>, line: u32 }
    UnknownChain { name: String, steps: Vec<ChainStep> }
    ValuesAtLine { line: u32, reachable: bool, state: Variables,
        potential_div_zero: Vec<PotentialFault>, potential_null_deref: Vec<PotentialFault> }
    Violation { kind: EffectKind, line: u32, column: u32, length: u32, via: Option<String> }
}

variants! {
    CaptureMode [CaptureMode::ByRef, CaptureMode::ByMutRef, CaptureMode::ByValue]
    Constant [Constant::Null, Constant::Bool(_), Constant::Number(_), Constant::Str(_)]
    EdgeKind [EdgeKind::Sequential, EdgeKind::True, EdgeKind::False, EdgeKind::Case,
        EdgeKind::LoopBack, EdgeKind::Exception]
    EffectKind [EffectKind::ReadsState, EffectKind::Env, EffectKind::Time,
        EffectKind::WritesArgument, EffectKind::WritesGlobal, EffectKind::Io, EffectKind::Random,
        EffectKind::Thread, EffectKind::Foreign]
    Effort [Effort::Low, Effort::Medium, Effort::High]
    Error [Error::Cancelled, Error::Path { path: _, reason: _, .. }, Error::FunctionNotFound {
        name: _, nearest: _, unread: _, .. }, Error::AmbiguousFunction { name: _, matches: _, .. },
        Error::RustOnly { file: _, language: _, .. }, Error::InvalidArgument(_), Error::Watch(_),
        Error::Internal(_)]
    FlowDirection [FlowDirection::Forward, FlowDirection::Backward]
    FlowStepKind [FlowStepKind::Assign, FlowStepKind::Argument, FlowStepKind::Return,
        FlowStepKind::Field, FlowStepKind::Capture, FlowStepKind::Call]
    Language [Language::Rust, Language::Python, Language::TypeScript, Language::JavaScript,
        Language::Go]
    Level [Level::StrictlyPure, Level::LocallyPure, Level::ReadOnly, Level::Impure]
    Nullable [Nullable::Never, Nullable::Maybe, Nullable::Always]
    Rule [Rule::PurityContract, Rule::DeadStore, Rule::UnusedPureResult, Rule::RedundantComputation,
        Rule::DivisionByZero, Rule::NullDereference, Rule::UnwrapOnNone]
    Severity [Severity::Note, Severity::Warning, Severity::Error]
    Standing [Standing::KnownPure, Standing::AnalysedPure, Standing::Parameter, Standing::Unknown,
        Standing::KnownImpure, Standing::AnalysedImpure]
    Strategy [Strategy::ExtractLogging, Strategy::ParameterizeTime, Strategy::InjectRandom,
        Strategy::ParameterizeState, Strategy::ReturnInsteadOfMutate, Strategy::SeparateIo]
    TaintSource [TaintSource::LocalMutation, TaintSource::ExternalMutation, TaintSource::ImpureCall]
}

traits! {
    [Clone + Debug + PartialEq + Serialize + DeserializeOwned + Send + Sync] for AbstractValue,
        AbstractValues, Explanation, Purity, PurityChange, PurityReport, PurityUpdate, StateMachine,
        StateMachineReport, ValuesAtLine;
    [Clone + Debug + PartialEq + Eq + Serialize + DeserializeOwned + Send + Sync] for AlmostPure,
        AlmostPureReport, AvailableAtLine, AvailableExpressions, Block, BlockStatement, Callee,
        Capture, CheckReport, Closure, ControlFlowGraph, DataFlow, DataFlowReport, DeadStore,
        Definition, Edge, EffectChain, Expression, ExpressionCheck, Finding, FindingStep, Flow,
        FlowStart, FlowStep, GraphBody, PotentialFault, ReachingDefinition, RedundantComputation,
        Taint, TaintedVariable, Transition, UnknownChain, Violation;
    [Clone + Copy + Debug + PartialEq + Eq + Hash + PartialOrd + Ord + Serialize + DeserializeOwned
        + Send + Sync] for CaptureMode, EffectKind, Effort, Level, Rule, Severity, Standing,
        Strategy, TaintSource;
    [Clone + Debug + PartialEq + Eq + Hash + Serialize + DeserializeOwned + Send + Sync] for
        ChainStep, Effect, Function, UnknownCall;
    [Clone + Debug + PartialEq + Serialize + Send + Sync] for Constant;
    [Clone + Debug + PartialEq + Eq + PartialOrd + Ord + Serialize + DeserializeOwned + Send + Sync]
        for Diagnostic, ExecutedQuery, Span;
    [Clone + Copy + Debug + PartialEq + Eq + Hash + Serialize + DeserializeOwned + Send + Sync] for
        EdgeKind, FlowDirection, FlowStepKind, Language, Nullable;
    [Clone + Debug + PartialEq + Eq + std::error::Error + Send + Sync] for Error;
    [Send] for Host, Watcher;
    [Clone + Copy + Debug + PartialEq + Eq + Serialize + DeserializeOwned + Send + Sync] for
        Mutations;
    [Clone + Debug + Send + Sync] for Number;
    [Clone + Debug + Default + PartialEq + Eq + Send + Sync] for Options;
    [Debug + Send + Sync] for PurityTracker;
    [Clone + Send] for Snapshot;
    [Debug] for Host, Snapshot, Watcher;
    [Display] for Constant, Language, Number;
    [From<i128> + PartialEq + PartialOrd + Serialize + DeserializeOwned] for Number;
    [DeserializeOwned] for Constant;
}

// A program may match on these two without a wildcard.
const _: fn(FlowDirection) = |(FlowDirection::Forward | FlowDirection::Backward)| {};
const _: fn(Nullable) = |(Nullable::Never | Nullable::Maybe | Nullable::Always)| {};

const _: &[Rule] = Rule::ALL;
const _: fn(Variables) -> BTreeMap<String, AbstractValue> = |variables| variables;

#[cfg(feature = "syn")]
mod syn_trees {
    use super::*;

    const _: [fn(&syn::File) -> SynTree; 2] = [|it| SynTree::File(it), |it| it.into()];
    const _: [fn(&syn::ItemFn) -> SynTree; 2] = [|it| SynTree::Function(it), |it| it.into()];
    const _: [fn(&syn::Block) -> SynTree; 2] = [|it| SynTree::Block(it), |it| it.into()];
    const _: fn(&syn::File, &Options) -> Result<SynReport> =
        |file, options| analyse_syn(file, options);

    fields! {
        SynFunction { purity: Purity, dataflow: DataFlow }
        SynReport { functions: Vec<SynFunction>, diagnostics: Vec<Diagnostic> }
    }

    traits! {
        [Clone + Debug + PartialEq + Serialize + DeserializeOwned] for SynFunction, SynReport;
        [Copy] for SynTree;
    }
}
