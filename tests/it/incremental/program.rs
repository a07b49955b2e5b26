//! A random package, with its dependencies and configuration, and random edits of it.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;

use fastrand::Rng;
use purelens::{Host, Options};

const MODULES: usize = 3;
const FUNCTIONS: usize = 4;
/// The files besides the numbered modules. Each may also be deleted, and come back.
const SURROUNDINGS: [&str; 11] = [
    "src/constants.rs",
    "src/included.rs",
    "Cargo.lock",
    ".cargo/config.toml",
    "purelens.toml",
    "build.rs",
    "helper/Cargo.toml",
    "helper/src/lib.rs",
    "vendor/sdk/Cargo.toml",
    "vendor/sdk/src/lib.rs",
    "vendor/sdk-1.1.0/src/lib.rs",
];
const CRATES_IO: &str = "registry+https://github.com/rust-lang/crates.io-index";

/// A package as lists of lines, so that an edit can change a little and leave the rest.
pub struct Program {
    pub files: BTreeMap<String, Vec<String>>,
    random: Rng,
}

impl Program {
    pub fn new(seed: u64) -> Program {
        let mut program = Program { files: BTreeMap::new(), random: Rng::with_seed(seed) };
        let modules = (0..MODULES).map(|module| format!("src/m{module}.rs"));
        let lasting = ["src/lib.rs", "src/main.rs", "Cargo.toml", "vendor/sdk-1.1.0/Cargo.toml"];
        for path in modules.chain(lasting.into_iter().chain(SURROUNDINGS).map(String::from)) {
            let lines = program.lines(&path);
            program.files.insert(path, lines);
        }
        program
    }

    /// Changes one file, and gives its path.
    pub fn edit(&mut self) -> String {
        let path = match self.random.u32(0..24) {
            0..3 => "Cargo.toml".into(),
            3..8 => "src/lib.rs".into(),
            8 => "src/main.rs".into(),
            9..11 => "src/constants.rs".into(),
            11..19 => self.pick(&SURROUNDINGS).into(),
            _ => format!("src/m{}.rs", self.random.usize(0..MODULES)),
        };
        let other = self.lines(&path);
        let at = self.random.usize(0..other.len());
        let is_fragile = !["src/lib.rs", "src/main.rs", "Cargo.toml"].contains(&path.as_str());
        let lines = self.files.entry(path.clone()).or_insert(other.clone());
        match self.random.u32(0..12) {
            0 if is_fragile => _ = self.files.remove(&path),
            1 if is_fragile => {
                lines[at] = other[at][..self.random.usize(0..=other[at].len())].into()
            }
            2 | 3 => lines[at].insert(0, '\n'),
            _ => lines[at] = other[at].clone(),
        }
        path
    }

    fn lines(&mut self, path: &str) -> Vec<String> {
        match path {
            "Cargo.toml" => self.choose_lines(&[
                &["package.name = 'shop'"],
                &["package.version = '0.1.0'", "package.version = '0.2.0'"],
                &["package.edition = '2021'", "package.edition = '2018'", "package.edition = '2024'"],
                &["features.loud = []", "features.loud = ['helper/loud']"],
                &["", "features.default = ['loud']"],
                &[
                    "dependencies.helper.path = 'helper'",
                    "dependencies.helper = { path = 'helper', optional = true }",
                    "dependencies.helper = { path = 'helper', default-features = false }",
                ],
                &["dependencies.sdk = '1'", "dependencies.sdk = '1.1'", ""],
                &["", "profile.dev.debug-assertions = false"],
                &["", "", "[workspace]"],
            ]),
            "Cargo.lock" => {
                let version = self.pick(&["1.0.0", "1.1.0"]);
                vec![format!("[[package]]\nname = 'sdk'\nversion = '{version}'\nsource = '{CRATES_IO}'")]
            }
            ".cargo/config.toml" => self.choose_lines(&[
                &["source.crates-io.replace-with = 'here'\nsource.here.directory = 'vendor'"],
                &["", "build.rustflags = '--cfg audit'"],
                &["", "env.PART = 'included.rs'", "env.PART = 'absent.rs'"],
            ]),
            "purelens.toml" => self.choose_lines(&[
                &["[assume]"],
                &["", "'shop::m0::f0' = 'pure'", "'shop::m0::f0' = ['random']"],
                &["", "'sdk::work' = 'pure'", "'helper::work' = ['env']"],
            ]),
            "build.rs" => self.choose_lines(&[&[
                "fn main() {}",
                "fn main() { println!(\"cargo::rustc-cfg=audit\") }",
            ]]),
            "helper/Cargo.toml" => self.choose_lines(&[
                &["package = { name = 'helper', edition = '2021' }\nfeatures.loud = []"],
                &["", "features.default = ['loud']"],
            ]),
            "vendor/sdk/Cargo.toml" => vec!["package = { name = 'sdk', version = '1.0.0' }".into()],
            "vendor/sdk-1.1.0/Cargo.toml" => {
                vec!["package = { name = 'sdk', version = '1.1.0' }".into()]
            }
            "helper/src/lib.rs" | "vendor/sdk/src/lib.rs" | "vendor/sdk-1.1.0/src/lib.rs" => self
                .choose_lines(&[
                    &[
                        "pub fn work() {}",
                        "pub fn work() { println!() }",
                        "pub fn work() { #[cfg(feature = \"loud\")] println!(); }",
                    ],
                    &[
                        "#[macro_export] macro_rules! run { () => {} }",
                        "#[macro_export] macro_rules! run { () => { $crate::work() } }",
                    ],
                    &["pub struct Handle;", "pub struct Handle; impl Drop for Handle { fn drop(&mut self) { work() } }"],
                ]),
            "src/included.rs" => {
                self.choose_lines(&[&["pub fn part() {}", "pub fn part() { println!() }"]])
            }
            "src/constants.rs" => self.choose_lines(&[
                &["pub static mut COUNT: u32 = 0; fn quiet() {} fn loud() { println!() }"],
                &[
                    "pub const POINTER: *mut u32 = std::ptr::null_mut();",
                    "pub const POINTER: *mut u32 = &raw mut COUNT;",
                ],
                &["pub const HOOK: fn() = quiet;", "pub const HOOK: fn() = loud;", "pub static HOOK: fn() = loud;"],
                &["pub const VERBOSE: bool = false;", "pub const VERBOSE: bool = true;"],
                &[
                    "pub static LAZY: std::sync::LazyLock<u32> = std::sync::LazyLock::new(|| 1);",
                    "pub static LAZY: std::sync::LazyLock<u32> = std::sync::LazyLock::new(|| { loud(); 1 });",
                ],
                &["", "include!(\"included.rs\");", "include!(env!(\"PART\"));"],
            ]),
            "src/lib.rs" => vec![
                format!("macro_rules! act {{ () => {{ {} }} }}", self.pick(&["()", "println!()"])),
                format!(
                    "macro_rules! make {{ () => {{ {} }} }}",
                    self.pick(&["", "fn made() {}", "fn other() { act!() }"])
                ),
                format!(
                    "pub mod constants; pub mod m0; pub mod m1; {}",
                    self.pick(&[
                        "pub mod m2;",
                        "mod m2;",
                        "",
                        "#[cfg(feature = \"loud\")] pub mod m2;"
                    ])
                ),
                format!(
                    "use m{}::{} as alias;",
                    self.random.usize(0..MODULES),
                    self.pick(&["f0", "f1"])
                ),
                format!(
                    "pub struct Guard; {}",
                    self.pick(&["", "impl Drop for Guard { fn drop(&mut self) { act!() } }"])
                ),
                format!("pub type Number = {};", self.pick(&["u32", "Guard"])),
                format!(
                    "pub trait Job {{ fn run(&self); {} }} pub fn job() -> Box<dyn Job> {{ loop {{}} }}",
                    self.pick(&["", "fn stop(&self) {}", "fn stop(&self) { self.run() }"])
                ),
                format!(
                    "{} pub struct Holder {{ pub held: {} }}",
                    self.pick(&["", "#[derive(Clone)]", "#[derive(Clone)]"]),
                    self.pick(&["u32", "Guard", "Number", "std::cell::Cell<u32>"])
                ),
                format!(
                    "impl Holder {{ pub fn {} }}",
                    self.pick(&[
                        "touch(&self) {}",
                        "touch(&mut self) { self.held = todo!() }",
                        "touch(&self) { self.held.set(1) }",
                        "touch(self) {}",
                        "clone(&self) { act!() }",
                    ])
                ),
                format!("pub {} LIMIT: u32 = 1;", self.pick(&["const", "static", "static mut"])),
                format!(
                    "pub fn discard<T: Job>({}) {{ it.stop() }}",
                    self.pick(&["it: T", "it: &T"])
                ),
            ],
            "src/main.rs" => {
                let job = "struct Loud; impl shop::Job for Loud { fn run(&self) { println!() } }";
                let mut lines = Vec::from(
                    [0, 1].map(|index| self.function(index).replace("crate::", "shop::")),
                );
                lines.push(self.pick(&["", job]).into());
                lines.push(format!(
                    "fn main() {{ {} }}",
                    self.pick(&["", "shop::discard(Loud)", "f0(&mut 0);"])
                ));
                lines
            }
            _ => {
                let mut lines: Vec<String> =
                    (0..FUNCTIONS).map(|index| self.function(index)).collect();
                let job = "struct Mine; impl crate::Job for Mine { fn run(&self) { f0(&mut 0); } }";
                lines.push(self.pick(&["", "make!();", job]).into());
                lines
            }
        }
    }

    fn function(&mut self, index: usize) -> String {
        let callee = format!(
            "crate::m{}::f{}",
            self.random.usize(0..MODULES),
            self.random.usize(0..FUNCTIONS)
        );
        let (passed, local) =
            (format!("{callee}(x);"), format!("let mut y = 0; {callee}(&mut y); return y;"));
        let own = [
            "",
            "",
            "",
            "*x += 1;",
            "println!();",
            "std::time::Instant::now();",
            "mystery();",
            "act!();",
        ];
        let indirect = [
            "crate::alias(x);",
            "let _guard = crate::Guard;",
            "crate::job().run();",
            "let _n: crate::Number = todo!();",
            "holder.touch();",
            "let _copy = holder.clone();",
            "let _own: crate::Holder = todo!();",
            "crate::job().stop();",
            "crate::discard(Mine);",
            "return unsafe { crate::LIMIT };",
        ];
        let through_surroundings = [
            "unsafe { *crate::constants::POINTER = 1 }",
            "(crate::constants::HOOK)();",
            "if crate::constants::VERBOSE { println!() }",
            "return *crate::constants::LAZY;",
            "crate::constants::part();",
            "helper::work();",
            "helper::run!();",
            "let _handle = helper::Handle;",
            "sdk::work();",
            "sdk::run!();",
            "let _handle = sdk::Handle;",
            "#[cfg(audit)] println!();",
            "#[cfg(debug_assertions)] println!();",
            "if cfg!(feature = \"loud\") { println!() }",
            "let pair = (1, crate::Guard); std::mem::forget(move || pair.0);",
        ];
        let body = match self.random.u32(0..8) {
            5.. => self.pick(&through_surroundings),
            0 => self.pick(&own),
            1 | 2 => self.pick(&indirect),
            _ => self.pick(&[passed.as_str(), local.as_str()]),
        };
        let name = if self.random.u32(0..10) == 0 { "renamed" } else { "f" };
        let holder = if body.contains("holder") { ", holder: &mut crate::Holder" } else { "" };
        format!("pub fn {name}{index}(x: &mut u32{holder}) -> u32 {{ {body} *x }}")
    }

    /// One choice for each line.
    fn choose_lines(&mut self, lines: &[&[&str]]) -> Vec<String> {
        lines.iter().map(|choices| self.pick(choices).to_owned()).collect()
    }

    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.random.usize(0..choices.len())]
    }

    pub fn host(&self, jobs: usize) -> Host {
        let mut options = Options::default();
        options.jobs = NonZeroUsize::new(jobs);
        Host::from_files(self.files.iter().map(|(path, lines)| (path, lines.join("\n"))), &options)
            .unwrap()
    }
}
