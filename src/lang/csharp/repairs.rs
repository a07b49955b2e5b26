//! Valid C# that the grammar refuses.

use crate::lang::tree::repair::{Repair, first_word, group_end, sites};

pub(super) const ALL: &[Repair] = &[stores_through_pointers];

/// `*next++ = a` and `*(start + 1) = a`, read as stores to a member: `next++.x=a`.
fn stores_through_pointers(text: &str, copy: &mut [u8]) {
    for site in sites(text, "*") {
        let start = site.at + 1;
        let name_end = start + first_word(&text[start..]).len();
        let end = match &text[name_end..] {
            rest if rest.starts_with("++") || rest.starts_with("--") => Some(name_end + 2),
            rest if rest.starts_with('(') && name_end == start => group_end(text, start),
            _ => None,
        };
        if let Some(end) = end.filter(|&end| text[end..].starts_with(" = ")) {
            copy[site.at] = b' ';
            copy[end..end + 3].copy_from_slice(b".x=");
        }
    }
}
