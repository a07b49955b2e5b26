//! A graph as it is kept between queries. It takes a fifth of the room, and most graphs are read only
//! once or twice before the next edit.

use salsa::plumbing::{AsId, FromId};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Cfg, Gap};
use crate::base::Def;

/// The bytes hold ids that mean something only in this process.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct PackedCfg {
    bytes: Box<[u8]>,
    /// Diagnostics read these of every function.
    pub(crate) gaps: Box<[Gap]>,
}

impl PackedCfg {
    pub(crate) fn new(cfg: &Cfg) -> PackedCfg {
        let room = Vec::with_capacity(16 * (cfg.statements.len() + cfg.locals.len()));
        let bytes = postcard::to_extend(cfg, room).expect("a graph holds only plain data");
        PackedCfg { bytes: bytes.as_slice().into(), gaps: cfg.gaps.clone() }
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(crate) fn unpack(&self) -> Cfg {
        postcard::from_bytes(&self.bytes).expect("these bytes were made of a graph")
    }
}

impl Serialize for Def {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_id().as_bits().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Def {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Def, D::Error> {
        u64::deserialize(deserializer).map(|bits| Def::from_id(salsa::Id::from_bits(bits)))
    }
}
