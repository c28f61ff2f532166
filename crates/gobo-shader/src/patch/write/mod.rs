//! The third step: writes a plan into the material's text, and the library after its end.

mod appendix;
mod builtins;
mod copies;
mod draft;
mod lighting;
mod names;
mod reflection;
mod splice;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

pub(super) use splice::Splicer;

/// Text to insert at a byte offset.
type Insertion = (usize, Order, String);

/// The order of insertions at one offset.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Order {
    Rename,
    Copy,
    /// Ends what starts here. The inner ends first, and paint lies within light.
    Close(Reverse<usize>, bool),
    Prologue,
    Paint,
    Hold,
    Join,
    /// Starts what ends here.
    Open(Reverse<usize>, Reverse<bool>),
}
