//! The lights that have moved since the last pack, for as long as they are few.

use crate::cull::Bounds;
use crate::light::ListKind;

/// Once more than one light in this many has moved, it is quicker to cull them all.
const FEW: usize = 16;

pub(crate) struct Move {
    pub list: ListKind,
    pub index: u32,
    /// Where it was when the views were last culled.
    pub from: Bounds,
}

#[derive(Default)]
pub(crate) struct Moves {
    few: Vec<Move>,
    are_many: bool,
}

impl Moves {
    /// `lights` is how many there are in all.
    #[inline]
    pub fn note(&mut self, (list, index): (ListKind, usize), from: &Bounds, lights: usize) {
        let index = index as u32;
        if !self.are_many && !self.few.iter().any(|it| (it.list, it.index) == (list, index)) {
            self.few.push(Move { list, index, from: *from });
            self.are_many = self.few.len() > lights / FEW;
        }
    }

    /// For a change to which lights are listed, or to their numbers.
    pub fn note_all(&mut self) {
        self.are_many = true;
    }

    /// `None` if there were too many.
    pub fn few(&self) -> Option<&[Move]> {
        (!self.are_many).then_some(&self.few)
    }

    pub fn clear(&mut self) {
        self.few.clear();
        self.are_many = false;
    }
}
