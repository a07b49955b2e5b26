//! Where a package comes from, in one spelling for manifests, the lock file and the configuration.

use semver::{Version, VersionReq};
use toml::Value;

const CRATES_IO: &str = "https://github.com/rust-lang/crates.io-index";
const CRATES_IO_SPARSE: &str = "https://index.crates.io";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum SourceId {
    Path,
    /// The address of its index.
    Registry(String),
    /// `reference` is `branch=NAME`, `tag=NAME` or `rev=NAME`, and empty for the default branch.
    Git {
        url: String,
        reference: String,
    },
}

impl SourceId {
    pub(super) fn crates_io() -> SourceId {
        SourceId::Registry(CRATES_IO.into())
    }

    pub(super) fn registry(index: &str) -> SourceId {
        SourceId::Registry(canonical_url(index))
    }

    /// The repository that a dependency's or a source's table names, if any.
    pub(super) fn git_in(table: &Value) -> Option<SourceId> {
        let url = canonical_url(table.get("git")?.as_str()?);
        let named = |kind| Some(format!("{kind}={}", table.get(kind)?.as_str()?));
        let reference = ["branch", "tag", "rev"].into_iter().find_map(named).unwrap_or_default();
        Some(SourceId::Git { url, reference })
    }

    /// A lock file's `source`, and the commit that it pins.
    pub(super) fn from_lock(text: &str) -> (SourceId, Option<&str>) {
        let Some(address) = text.strip_prefix("git+") else {
            return (SourceId::registry(text), None);
        };
        let (address, commit) = address.split_once('#').unwrap_or((address, ""));
        let (url, query) = address.split_once('?').unwrap_or((address, ""));
        let reference = percent_encoding::percent_decode_str(query);
        let reference = reference.decode_utf8_lossy().into_owned();
        (SourceId::Git { url: canonical_url(url), reference }, Some(commit))
    }

    /// What `[patch]` tables are keyed by.
    pub(super) fn url(&self) -> Option<&str> {
        match self {
            SourceId::Path => None,
            SourceId::Registry(url) | SourceId::Git { url, .. } => Some(url),
        }
    }
}

pub(super) fn canonical_url(url: &str) -> String {
    let url = url.trim_start_matches("registry+").trim_start_matches("sparse+");
    let url = url.trim_end_matches('/').trim_end_matches(".git");
    if url == CRATES_IO_SPARSE {
        CRATES_IO.into()
    } else if host_of(url).eq_ignore_ascii_case("github.com") {
        url.to_lowercase()
    } else {
        url.into()
    }
}

/// `example.org` of `https://me@example.org:8080/index`. It is empty for a `file:` address.
pub(super) fn host_of(url: &str) -> &str {
    let after_scheme = url.split_once("://").map_or(url, |(_, rest)| rest);
    let authority = after_scheme.split('/').next().unwrap_or_default();
    let host_and_port = authority.rsplit('@').next().unwrap_or_default();
    host_and_port.split(':').next().unwrap_or_default()
}

/// Whether a package ID specification, such as `rates`, `rates@1.2` or `URL#rates:1.2.0`, fits.
pub(super) fn spec_matches(spec: &str, name: &str, version: &Version) -> bool {
    let (url, package) = spec.rsplit_once('#').unwrap_or(("", spec));
    let (wanted_name, wanted_version) = match package.split_once(['@', ':']) {
        Some((name, version)) => (name, Some(version)),
        None if package.starts_with(|letter: char| letter.is_ascii_digit()) => {
            (url.rsplit('/').next().unwrap_or_default(), Some(package))
        }
        None => (package, None),
    };
    let fits = |text| VersionReq::parse(&format!("={text}")).is_ok_and(|it| it.matches(version));
    wanted_name == name && wanted_version.is_none_or(fits)
}
