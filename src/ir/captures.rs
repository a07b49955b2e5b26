//! Works out what each closure captures, and how, from the places that its code touches.

use std::collections::BTreeMap;

use super::{
    Access, BodyId, Capture, CaptureMode, Cfg, Local, LocalKind, Mutability, Place, Pointer,
    Projection, Semantics,
};

pub(super) fn fill_captures(cfg: &mut Cfg) {
    if cfg.bodies.len() == 1 {
        return;
    }
    let mut needs: Vec<BTreeMap<Local, Capture>> = vec![BTreeMap::new(); cfg.bodies.len()];
    for id in cfg.block_ids().filter(|&id| cfg[id].body != BodyId::FUNCTION) {
        let body = cfg[id].body;
        let mut note = |place: Place, access: Access| {
            if cfg[place.local].body != body && cfg[place.local].kind != LocalKind::Outer {
                strengthen(&mut needs[body.index()], capture_for(place, access, cfg.semantics()));
            }
        };
        cfg.statements_of(id).for_each(|(_, statement)| statement.for_each_place(&mut note));
        cfg[id].terminator.for_each_place(&mut note);
    }
    for body in cfg.body_ids().rev() {
        let Some(parent) = cfg[body].parent else { continue };
        let mut captures: Vec<Capture> =
            std::mem::take(&mut needs[body.index()]).into_values().collect();
        for capture in &mut captures {
            let mut outer = *capture;
            if cfg[body].is_move {
                capture.mode = CaptureMode::Value;
                // Moving a copy in only reads the original.
                let is_copied = cfg[capture.local].ty.is_trivially_copy();
                outer.mode = if is_copied { CaptureMode::Ref } else { CaptureMode::Value };
                outer.mutated &= !is_copied;
            }
            if cfg[capture.local].body != parent {
                strengthen(&mut needs[parent.index()], outer);
            }
        }
        cfg.bodies[body.index()].captures = captures;
    }
}

fn capture_for(place: Place, access: Access, semantics: &Semantics) -> Capture {
    let crosses = |pointers: &[Pointer]| {
        place
            .path
            .iter()
            .any(|step| matches!(step, Projection::Deref(pointer) if pointers.contains(pointer)))
    };
    let writes = matches!(access, Access::Write | Access::Borrow(Mutability::Mutable));
    let mode = if crosses(&[Pointer::Shared, Pointer::Raw, Pointer::Object]) {
        CaptureMode::Ref
    } else if access == Access::Write || writes && semantics.exclusive_borrows {
        // In Go, taking an address is not yet an assignment.
        CaptureMode::MutRef
    } else if access == Access::Move {
        CaptureMode::Value
    } else {
        CaptureMode::Ref
    };
    Capture { local: place.local, mode, mutated: writes }
}

fn strengthen(needs: &mut BTreeMap<Local, Capture>, capture: Capture) {
    let known = needs.entry(capture.local).or_insert(capture);
    known.mode = known.mode.max(capture.mode);
    known.mutated |= capture.mutated;
}

/// How calling a closure borrows it, from the places that its code touches. `None` if that consumes it.
pub(super) fn call_access(
    places: impl Iterator<Item = (Place, Access)>,
    semantics: &Semantics,
) -> Option<Mutability> {
    match places.map(|(place, access)| capture_for(place, access, semantics).mode).max() {
        Some(CaptureMode::Value) => None,
        Some(CaptureMode::MutRef) => Some(Mutability::Mutable),
        Some(CaptureMode::Ref) | None => Some(Mutability::Shared),
    }
}
