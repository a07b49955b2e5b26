// The sizes of a hash are types that this typenum leaves to its build script.

use sha2::{Digest, Sha256};

pub fn digest(bytes: &[u8]) -> Vec<u8> { //~ purity pure certain
    Sha256::new().chain_update(bytes).finalize().to_vec()
}
