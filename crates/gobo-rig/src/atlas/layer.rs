//! The free space in one layer, as maximal rectangles (MaxRects; Jylänki, 2010).
//!
//! They overlap, and so show every place where a rectangle fits. A packer that splits its space
//! for good offers only some, which is too few for choosing the one that grows an array least.

use std::cmp::Reverse;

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

    fn area(self) -> u32 {
        (self.max - self.min).element_product()
    }

    fn overlaps(self, other: Self) -> bool {
        self.min.cmplt(other.max).all() && other.min.cmplt(self.max).all()
    }

    fn touches(self, other: Self) -> bool {
        self.min.cmple(other.max).all() && other.min.cmple(self.max).all()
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

    /// The row and the column that run through both, if they touch.
    fn joined(self, other: Self) -> impl Iterator<Item = Self> {
        let shared = Self { min: self.min.max(other.min), max: self.max.min(other.max) };
        let (min, max) = (self.min.min(other.min), self.max.max(other.max));
        let row = Self { min: shared.min.with_x(min.x), max: shared.max.with_x(max.x) };
        let column = Self { min: shared.min.with_y(min.y), max: shared.max.with_y(max.y) };
        let touch = self.touches(other);
        let is_new = move |it: &Self| !self.contains(*it) && !other.contains(*it);
        [row, column]
            .into_iter()
            .filter(move |it| touch && it.min.cmplt(it.max).all() && is_new(it))
    }
}

pub(super) struct Layer {
    used: Vec<Rect>,
    free: Vec<Rect>,
    /// The far corner of all that is used.
    end: UVec2,
}

impl Layer {
    pub fn new(side: u32) -> Self {
        let free = vec![Rect::new(UVec2::ZERO, UVec2::splat(side))];
        Self { used: Vec::new(), free, end: UVec2::ZERO }
    }

    /// `None` if it is empty.
    pub fn end(&self) -> Option<UVec2> {
        (!self.used.is_empty()).then_some(self.end)
    }

    /// The first origin at which `size` fits in each free rectangle, once `align` has moved it on.
    pub fn places(
        &self,
        size: UVec2,
        align: impl Fn(UVec2) -> UVec2,
    ) -> impl Iterator<Item = UVec2> {
        let large = self.free.iter().filter(move |free| size.cmple(free.max - free.min).all());
        large.filter_map(move |free| {
            Some(align(free.min)).filter(|&origin| free.contains(Rect::new(origin, size)))
        })
    }

    pub fn take(&mut self, origin: UVec2, size: UVec2) {
        let taken = Rect::new(origin, size);
        let split = self.free.extract_if(.., |free| free.overlaps(taken));
        let mut parts: Vec<Rect> = split.flat_map(|free| free.around(taken)).collect();
        // Largest first, so that a part comes after any that contains it.
        parts.sort_by_key(|part| Reverse(part.area()));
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

        // Every new maximal rectangle overlaps the released one, and so is made of it and its neighbours.
        let mut near: Vec<Rect> = self.free.extract_if(.., |free| free.touches(released)).collect();
        let mut pending = vec![released];
        while let Some(rect) = pending.pop() {
            if !near.iter().any(|free| free.contains(rect)) {
                near.retain(|free| !rect.contains(*free));
                pending.extend(near.iter().flat_map(|free| free.joined(rect)));
                pending.sort_by_key(|rect| rect.area());
                near.push(rect);
            }
        }
        self.free.append(&mut near);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn releasing_leaves_the_space_that_never_taking_would() {
        let mut rng = fastrand::Rng::with_seed(6);
        let mut layer = Layer::new(40);
        for _ in 0..600 {
            let size = UVec2::new(rng.u32(1..12), rng.u32(1..12));
            let places: Vec<_> = layer.places(size, |origin| origin).collect();
            match rng.choice(places).filter(|_| layer.used.is_empty() || rng.u8(..5) < 3) {
                Some(origin) => layer.take(origin, size),
                None => {
                    let Rect { min, max } = layer.used[rng.usize(..layer.used.len())];
                    layer.release(min, max - min);
                }
            }
            let mut fresh = Layer::new(40);
            layer.used.iter().for_each(|used| fresh.take(used.min, used.max - used.min));
            assert_eq!(layer.free.len(), fresh.free.len());
            assert!(fresh.free.iter().all(|free| layer.free.contains(free)));
        }
    }
}
