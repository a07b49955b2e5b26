//! What the fuzz targets share: putting a text through the analyses.

use std::cell::RefCell;
use std::num::NonZeroUsize;

use purelens::{Host, Options};

const FILE: &str = "input.rs";

/// A fresh host reads the model of std, which costs more than an input does. A kept one never forgets a name.
const INPUTS_PER_HOST: usize = 500;

thread_local! {
    static HOST: RefCell<Option<(Host, usize)>> = const { RefCell::new(None) };
}

/// Runs purity and data flow on `text`. libFuzzer aborts on any panic, also one that the library would catch.
pub fn analyse(text: &str) {
    HOST.with_borrow_mut(|slot| {
        slot.take_if(|(_, inputs)| *inputs == INPUTS_PER_HOST);
        let (host, inputs) = slot.get_or_insert_with(|| (empty_host(), 0));
        *inputs += 1;
        host.set_text(FILE, text);
        let snapshot = host.snapshot();
        let verdicts = snapshot.purity_report().unwrap().functions;
        for verdict in &verdicts {
            assert_eq!(
                verdict.certain,
                verdict.unknown_calls.is_empty() && verdict.depends_on.is_empty()
            );
            assert_eq!(verdict.level.is_pure(), verdict.effects.is_empty(), "{verdict:?}");
        }
        assert_eq!(snapshot.dataflow_report().unwrap().functions.len(), verdicts.len());
    });
}

fn empty_host() -> Host {
    let mut options = Options::default();
    options.jobs = Some(NonZeroUsize::MIN);
    Host::from_files([(FILE, "")], &options).unwrap()
}
