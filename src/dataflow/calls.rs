//! What the calls in a function do to their arguments, as far as its own data flow needs to know.

use crate::base::{Language, Symbol};
use crate::ir::*;

/// The effect of each call statement of one graph.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct CallEffects {
    /// In order, leaving out the calls that do nothing.
    calls: Box<[(StatementId, CallEffect)]>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct CallEffect {
    /// The arguments that it writes through: what a `&mut` points to, a cell behind a `&`, or what a
    /// reference inside a by-value argument points to. What a closure argument writes is not listed here.
    pub(crate) writes: Arguments,
    /// The arguments whose value may outlive the call.
    pub(crate) keeps: Arguments,
    /// Outside Rust, `x.f()` writes to `x`.
    pub(crate) writes_receiver: bool,
    /// It has an effect besides `writes`, so its result and what it writes are tainted.
    pub(crate) is_impure: bool,
    /// Some of the code that it runs could not be resolved.
    pub(crate) is_unknown: bool,
}

/// A set of argument indices. Those from 31 on are not told apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Arguments(u32);

impl Arguments {
    pub(crate) fn contains(self, index: usize) -> bool {
        self.0 >> index.min(31) & 1 != 0
    }

    pub(crate) fn is_empty(self) -> bool {
        self.0 == 0
    }
}

impl FromIterator<usize> for Arguments {
    fn from_iter<I: IntoIterator<Item = usize>>(indices: I) -> Arguments {
        Arguments(indices.into_iter().fold(0, |set, index| set | 1 << index.min(31)))
    }
}

impl CallEffects {
    /// Asks `effect` about each call statement.
    pub(crate) fn new(
        cfg: &Cfg,
        mut effect: impl FnMut(StatementId, &Call) -> CallEffect,
    ) -> CallEffects {
        let calls = cfg.statements.iter().enumerate().filter_map(|(index, statement)| {
            let StatementKind::Assign { value: Rvalue::Call(call), .. } = &statement.kind else {
                return None;
            };
            let id = StatementId::new(index);
            Some((id, effect(id, call))).filter(|(_, effect)| *effect != CallEffect::default())
        });
        CallEffects { calls: calls.collect() }
    }

    /// What can be assumed without looking at any callee.
    pub(crate) fn assumed(cfg: &Cfg) -> CallEffects {
        CallEffects::new(cfg, |id, call| CallEffect::assumed(cfg, id, call))
    }

    pub(crate) fn get(&self, call: StatementId) -> CallEffect {
        self.calls
            .binary_search_by_key(&call, |(id, _)| *id)
            .map(|index| self.calls[index].1)
            .unwrap_or_default()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (StatementId, CallEffect)> + '_ {
        self.calls.iter().copied()
    }
}

impl CallEffect {
    /// In Rust, a call writes through each `&mut` and keeps whatever is not a reference. Elsewhere there
    /// are no types to go by, so the names of the standard library decide.
    pub(crate) fn assumed(cfg: &Cfg, id: StatementId, call: &Call) -> CallEffect {
        if cfg.language != Language::Rust {
            return CallEffect::by_name(cfg, id, call);
        }
        let having = |test: fn(TyKind) -> bool| {
            let kind = |index: usize| Some(value_type(cfg, call.args[index].place()?).kind());
            (0..call.args.len()).filter(|&index| kind(index).is_some_and(test)).collect()
        };
        CallEffect {
            writes: having(|kind| {
                matches!(
                    kind,
                    TyKind::Ref(Mutability::Mutable, _) | TyKind::Ptr(Mutability::Mutable, _)
                )
            }),
            keeps: having(|kind| {
                !matches!(
                    kind,
                    TyKind::Ref(..)
                        | TyKind::Bool
                        | TyKind::Char
                        | TyKind::Int(_)
                        | TyKind::Float(_)
                )
            }),
            is_unknown: matches!(call.callee, Callee::Unresolved(_) | Callee::Foreign(_)),
            ..CallEffect::default()
        }
    }

    fn by_name(cfg: &Cfg, id: StatementId, call: &Call) -> CallEffect {
        if call.implicit {
            return CallEffect::default();
        }
        let (root, method) = spelling(cfg, id, call);
        let is_in =
            |names: &str, name: &str| names.split_ascii_whitespace().any(|known| known == name);
        let root = root.map_or("", Symbol::as_str);
        let method = method.map(Symbol::as_str);
        let full = method.map_or_else(|| root.to_owned(), |method| format!("{root}.{method}"));
        let first = root.split('.').next().unwrap_or(root);
        let is_listed = |names: &str| {
            is_in(names, &full) || is_in(names, &format!("{first}.*")) && full != first
        };
        let is_discarded =
            matches!(cfg[id].kind, StatementKind::Assign { store: Store::Discard, .. });
        let names = Names::of(cfg.language);
        let is_impure = is_listed(names.impure);
        let only_reads = is_listed(names.only_reading);
        let writes_first = is_listed(names.writing_first);
        let is_address = |index: &usize| {
            let ty = call.args[*index].place().map(|place| value_type(cfg, place).kind());
            matches!(ty, Some(TyKind::Ptr(..)))
                || call.args[*index].place().is_some_and(|place| is_borrow(cfg, id, place))
        };
        let all = 0..call.args.len();
        CallEffect {
            writes: all
                .clone()
                .filter(|index| writes_first && *index == 0 || !only_reads && is_address(index))
                .collect(),
            keeps: all.filter(|&index| !(only_reads || writes_first && index == 0)).collect(),
            // A method that is called only for its effect most likely has it on its receiver.
            writes_receiver: !is_impure
                && !only_reads
                && !writes_first
                && method.is_some_and(|method| {
                    is_in(names.mutating, method) || is_discarded && !is_in("forEach", method)
                }),
            is_impure,
            is_unknown: !is_impure && !only_reads,
        }
    }
}

/// Words with spaces between them. `os.*` stands for everything in `os`.
struct Names {
    impure: &'static str,
    /// Functions that neither keep nor change an argument.
    only_reading: &'static str,
    writing_first: &'static str,
    /// Methods that change their receiver and also have a result.
    mutating: &'static str,
}

impl Names {
    fn of(language: Language) -> Names {
        match language {
            Language::Python => Names {
                impure: "print input open os.getenv os.environ.get os.listdir os.getcwd os.system os.urandom os.stat \
                         os.path.exists sys.* time.* random.* secrets.* subprocess.* socket.* shutil.* logging.* \
                         requests.* uuid.uuid4 datetime.now datetime.datetime.now date.today",
                only_reading: "print len abs int float str bool repr hash isinstance range round sum any all ord chr \
                               type format math.* json.dumps json.loads logging.*",
                writing_first: "next setattr delattr random.shuffle heapq.heappush heapq.heappop heapq.heapify",
                mutating: "append extend insert pop popleft popitem remove add discard update setdefault clear sort \
                           reverse write read readline send",
            },
            Language::Go => Names {
                impure: "print println fmt.Print fmt.Printf fmt.Println fmt.Fprint fmt.Fprintf fmt.Fprintln fmt.Scan \
                         fmt.Scanf fmt.Scanln os.* log.* rand.* http.* exec.* ioutil.* time.Now time.Since time.Sleep",
                only_reading: "print println len cap min max make new fmt.Print fmt.Printf fmt.Println fmt.Sprint \
                               fmt.Sprintf fmt.Sprintln log.* math.* strconv.* strings.*",
                writing_first: "copy delete clear sort.Ints sort.Strings sort.Slice slices.Sort slices.Reverse",
                mutating: "Write WriteString WriteByte WriteRune Read Scan Next Push Pop Add",
            },
            _ => Names {
                impure: "console.* process.* fs.* document.* window.* localStorage.* crypto.* fetch prompt alert \
                         setTimeout setInterval Date.now Math.random performance.now",
                only_reading: "console.* Math.* JSON.* String Number Boolean parseInt parseFloat isNaN Array.isArray \
                               Object.keys",
                writing_first: "Object.assign Object.defineProperty",
                mutating: "push pop shift unshift splice sort reverse fill set add delete clear next",
            },
        }
    }
}

/// The global name that the callee starts with, if it does, and the method's name.
pub(super) fn spelling(
    cfg: &Cfg,
    id: StatementId,
    call: &Call,
) -> (Option<Symbol>, Option<Symbol>) {
    let global = |operand: Operand| match operand {
        Operand::Const(constant) => match constant.literal() {
            Literal::Opaque(name) => Some(name),
            _ => None,
        },
        Operand::Copy(place) | Operand::Move(place) => {
            cfg[place.local].name.filter(|_| cfg[place.local].kind == LocalKind::Outer)
        }
    };
    match call.callee {
        Callee::Value(callee @ (Operand::Copy(place) | Operand::Move(place))) => {
            let root = global(callee).or_else(|| match recent_value(cfg, id, place)? {
                Rvalue::Use(operand) => global(*operand),
                _ => None,
            });
            let mut fields = place.path.as_slice().iter().filter_map(|step| match step {
                Projection::Field(name) => Some(*name),
                _ => None,
            });
            let method = fields.next_back();
            (
                root.map(|root| {
                    fields.fold(root, |path, field| Symbol::new(&format!("{path}.{field}")))
                }),
                method,
            )
        }
        Callee::Value(constant) => (global(constant), None),
        Callee::Unresolved(name) => (Some(name), None),
        Callee::Function(..) | Callee::Foreign(_) => (None, None),
    }
}

fn is_borrow(cfg: &Cfg, id: StatementId, place: Place) -> bool {
    matches!(recent_value(cfg, id, place), Some(Rvalue::Borrow(..)))
}

/// What a temporary was given, shortly before the statement that uses it.
fn recent_value(cfg: &Cfg, id: StatementId, place: Place) -> Option<&Rvalue> {
    let recent = cfg.statements[..id.index()].iter().rev().take(32);
    recent.take_while(|_| cfg[place.local].name.is_none()).find_map(|statement| {
        match &statement.kind {
            StatementKind::Assign { dest, value, .. } if dest.as_local() == Some(place.local) => {
                Some(value)
            }
            _ => None,
        }
    })
}

/// The type of a whole local. Fields have no types in the graph.
pub(super) fn value_type(cfg: &Cfg, place: Place) -> Ty {
    place.as_local().map_or(Ty::UNKNOWN, |local| cfg[local].ty)
}
