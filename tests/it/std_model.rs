//! Checks the model of std against the real one: a use of every stub has to compile.
//!
//! The generated crate mirrors the model's modules and imports, so a name that the model does not
//! declare fails here too, even if the real std has it.

mod attributes;
mod catalogue;
mod checks;
mod expand;
#[cfg(feature = "cli")]
mod instance;
mod mirror;
#[cfg(feature = "cli")]
mod probes;
#[cfg(feature = "cli")]
mod spying;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use mirror::{Line, Mirror};

#[test]
fn every_stub_agrees_with_the_real_std() {
    let mirror = Mirror::of(&model_folder(), "std");
    assert!(mirror.lines.len() > 1000, "only {} checks were generated", mirror.lines.len());
    let faults = faults(mirror);
    assert!(faults.is_empty(), "{} faults in the model:\n{}", faults.len(), faults.join("\n"));
}

#[test]
fn wrong_stubs_are_rejected_at_their_lines() {
    let stubs = r#"
        pub mod mem {
            pub fn take<T: Default>(dest: &mut T) -> T;
            pub fn no_such_function(); // wrong
        }"#;
    assert_rejects_marked_lines(stubs);
    assert_rejects_marked_lines("pub mod a {}\nuse crate::time::Duration; // wrong");
    let stubs = r#"
        pub mod mem {
            pub fn take<T>(dest: &mut T) -> T; // wrong
            pub fn size_of<T>() -> u32; // wrong
            pub fn size_of_val<T>(val: &mut T) -> usize; // wrong
            pub fn zeroed<T>() -> T; // wrong
            #[writes(z)] pub fn swap<T>(x: &mut T, y: &mut T); // wrong
            #[effect(disk)] pub fn drop<T>(x: T); // wrong
            #[calls(U)] pub fn forget<T>(x: T); // wrong
        }
        pub mod string {
            #[derive(Clone)] pub struct String(u8);
            #[derive(Copy)] pub struct FromUtf8Error(u8); // wrong
            impl String {
                pub fn as_bytes(&self) -> &[u8];
                fn helper(&self) -> u8 { self.0 }
                pub fn as_str(&self) -> &'static str; // wrong
            }
            impl Iterator for String {} // wrong
            impl crate::ops::Deref for String { type Target = [u8]; } // wrong
        }
        pub mod ops { pub trait Deref { type Target: ?Sized; } }
        pub mod cmp { pub enum Ordering { Less, Same } } // wrong
        #[doc(hidden)] pub trait Pattern {}
        impl str {
            pub fn find<P: Pattern>(&self, pattern: P) -> Option<usize>;
            pub fn rfind<P: Pattern>(&self, pattern: P) -> usize; // wrong
            pub fn look_for<P: Pattern>(&self, pattern: P) -> bool; // wrong
        }
        macro_rules! limits {
            ($($int:ty),*) => {$(
                impl $int { pub const MAX: $int; }
                impl $int { pub const BITS: $int; } // wrong
            )*};
        }
        limits!(u32, u8);"#;
    assert_rejects_marked_lines(stubs);
}

fn model_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("models/rust/std")
}

fn assert_rejects_marked_lines(stubs: &str) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("lib.rs"), stubs).unwrap();
    let faults = faults(Mirror::of(folder.path(), "std"));
    let line_of = |fault: &String| fault.split(':').nth(1).unwrap().parse().unwrap();
    let mut rejected: Vec<usize> = faults.iter().map(line_of).collect();
    rejected.sort_unstable();
    rejected.dedup();
    let marked = (1..).zip(stubs.lines()).filter(|(_, line)| line.ends_with("// wrong"));
    let marked: Vec<usize> = marked.map(|(number, _)| number).collect();
    assert_eq!(rejected, marked, "{}", faults.join("\n"));
}

/// Compiles the mirror and gives each fault as `FILE:LINE: message`, placed in the stubs.
fn faults(mirror: Mirror) -> Vec<String> {
    let Mirror { lines, mut faults, .. } = mirror;
    let folder = tempfile::tempdir().unwrap();
    let source: Vec<&str> = lines.iter().map(|line| line.code.as_str()).collect();
    fs::write(folder.path().join("mirror.rs"), source.join("\n")).unwrap();
    let rustc = Path::new(env!("CARGO")).with_file_name("rustc");
    let output = Command::new(if rustc.exists() { rustc } else { "rustc".into() })
        .args(["--edition=2024", "--crate-type=lib", "--emit=metadata", "--cap-lints=allow"])
        .args(["--error-format=short", "mirror.rs"])
        .current_dir(folder.path())
        .output()
        .expect("rustc is installed");
    let stderr = String::from_utf8_lossy(&output.stderr);
    let errors: Vec<_> = stderr.lines().filter_map(|text| locate(text, &lines)).collect();
    assert!(output.status.success() || !errors.is_empty(), "rustc failed:\n{stderr}");
    for (line, error) in errors {
        if !line.strictness.excuses(error) {
            faults.push(format!("{}: {error}\n    in {}", line.origin, line.code));
        }
    }
    faults
}

/// Splits `mirror.rs:LINE:COLUMN: error...` into the generated line and the error.
fn locate<'a>(text: &'a str, lines: &'a [Line]) -> Option<(&'a Line, &'a str)> {
    let (number, rest) = text.strip_prefix("mirror.rs:")?.split_once(':')?;
    let (_column, error) = rest.split_once(": ")?;
    Some((&lines[number.parse::<usize>().ok()? - 1], error))
}
