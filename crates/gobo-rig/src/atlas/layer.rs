//! The free space in one layer, as maximal rectangles (MaxRects; Jylänki, 2010).
//!
//! They overlap, and so show every place where a rectangle fits. A packer that splits its space
//! for good offers only some, which is too few for choosing the one that grows an array least.

use glam::UVec2;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Rect {
    min: UVec2,
    max: UVec2,
}

impl Rect {
    fn new(origin: UVec2, size: UVec2) -> Self {
        Self { min: origin, max: origin + size }
    }

    fn overlaps(self, other: Self) -> bool {
        self.min.cmplt(other.max).all() && other.min.cmplt(self.max).all()
    }

    fn contains(self, other: Self) -> bool {
        self.min.cmple(other.min).all() && other.max.cmple(self.max).all()
    }

    /// What lies to each side of `hole`.
    fn around(self, hole: Self) -> impl Iterator<Item = Self> {
        let sides = [
            Self { max: self.max.with_x(hole.min.x), ..self },
            Self { max: self.max.with_y(hole.min.y), ..self },
            Self { min: self.min.with_x(hole.max.x), ..self },
            Self { min: self.min.with_y(hole.max.y), ..self },
        ];
        sides.into_iter().filter(|side| side.min.cmplt(side.max).all())
    }
}

pub(super) struct Layer {
    side: u32,
    used: Vec<Rect>,
    free: Vec<Rect>,
    /// The far corner of all that is used.
    end: UVec2,
    /// Whether a rectangle was freed and not yet merged with its neighbours.
    is_fragmented: bool,
}

impl Layer {
    pub fn new(side: u32) -> Self {
        let free = vec![Rect::new(UVec2::ZERO, UVec2::splat(side))];
        Self { side, used: Vec::new(), free, end: UVec2::ZERO, is_fragmented: false }
    }

    /// `None` if it is empty.
    pub fn end(&self) -> Option<UVec2> {
        (!self.used.is_empty()).then_some(self.end)
    }

    /// Each origin at which `size` fits.
    pub fn places(&self, size: UVec2) -> impl Iterator<Item = UVec2> {
        self.free.iter().filter(move |it| size.cmple(it.max - it.min).all()).map(|it| it.min)
    }

    pub fn take(&mut self, origin: UVec2, size: UVec2) {
        let taken = Rect::new(origin, size);
        let split = self.free.extract_if(.., |free| free.overlaps(taken));
        let mut parts: Vec<Rect> = split.flat_map(|free| free.around(taken)).collect();
        // Largest first, so that a part comes after any that contains it.
        parts.sort_by_key(|part| std::cmp::Reverse((part.max - part.min).element_product()));
        for part in parts {
            if !self.free.iter().any(|free| free.contains(part)) {
                self.free.push(part);
            }
        }
        self.used.push(taken);
        self.end = self.end.max(taken.max);
    }

    pub fn release(&mut self, origin: UVec2, size: UVec2) {
        let released = Rect::new(origin, size);
        self.used.retain(|used| *used != released);
        self.end = self.used.iter().fold(UVec2::ZERO, |end, used| end.max(used.max));
        self.free.push(released);
        self.is_fragmented = true;
    }

    /// Makes the free rectangles maximal again, and tells whether they needed it.
    pub fn merge(&mut self) -> bool {
        if !self.is_fragmented {
            return false;
        }
        let old = std::mem::replace(self, Self::new(self.side));
        old.used.into_iter().for_each(|used| self.take(used.min, used.max - used.min));
        true
    }
}
