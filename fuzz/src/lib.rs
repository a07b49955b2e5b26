//! What the fuzz targets share. libFuzzer aborts on any panic, also one that the library would catch.

use std::cell::RefCell;
use std::num::NonZeroUsize;

use purelens::{Host, Language, Options, Snapshot};

/// A fresh host reads the model of std, which costs more than an input does. A kept one never forgets a name.
const INPUTS_PER_HOST: usize = 5_000;

/// A crate for `purelens.toml` and baselines to be about.
pub const SHOP: [(&str, &str); 2] = [
    ("Cargo.toml", "[package]\nname = \"shop\"\nedition = \"2024\"\n"),
    (
        "src/lib.rs",
        "pub mod pricing {
            // purelens: pure
            pub fn fee(cents: u32) -> u32 { let unread = cents; super::audited(cents) }
        }
        static mut CALLS: u32 = 0;
        fn audited(cents: u32) -> u32 { unsafe { CALLS = cents }; cents }",
    ),
];

thread_local! {
    static HOST: RefCell<Option<(Host, usize)>> = const { RefCell::new(None) };
}

pub fn options() -> Options {
    let mut options = Options::default();
    options.jobs = Some(NonZeroUsize::MIN);
    options
}

/// The snapshot after `file` has become `text`, in a kept host that started with `others` beside it.
pub fn edited(others: &[(&str, &str)], file: &str, text: &str) -> Snapshot {
    HOST.with_borrow_mut(|slot| {
        slot.take_if(|(_, inputs)| *inputs == INPUTS_PER_HOST);
        let files = others.iter().copied().chain([(file, "")]);
        let (host, inputs) =
            slot.get_or_insert_with(|| (Host::from_files(files, &options()).unwrap(), 0));
        *inputs += 1;
        host.set_text(file, text);
        host.snapshot()
    })
}

/// Puts `text` through every analysis that the language of `file` has.
pub fn analyse(file: &str, text: &str) {
    let snapshot = edited(&[], file, text);
    let flows = snapshot.dataflow_report().unwrap().functions;
    for flow in &flows {
        let blocks = snapshot.cfg(&flow.function).unwrap().blocks.len();
        assert_eq!(snapshot.available_expressions(&flow.function).unwrap().avail_in.len(), blocks);
        assert_eq!(snapshot.abstract_values(&flow.function, None).unwrap().state_in.len(), blocks);
    }
    snapshot.check_file(file).unwrap();
    if Language::from_path(file.as_ref()) != Some(Language::Rust) {
        return;
    }
    let verdicts = snapshot.purity_report().unwrap().functions;
    assert_eq!(verdicts.len(), flows.len());
    for verdict in &verdicts {
        let is_in_doubt = !verdict.unknown_calls.is_empty() || !verdict.depends_on.is_empty();
        assert_eq!(verdict.certain, !is_in_doubt, "{verdict:?}");
        assert_eq!(verdict.level.is_pure(), verdict.effects.is_empty(), "{verdict:?}");
    }
}
