//! Hands out squares in the layers of the depth array, by guillotine packing.

use glam::{UVec2, UVec3};
use guillotiere::{AllocId, AtlasAllocator, size2};

use crate::Region;
use crate::array::Array;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Slot {
    pub region: Region,
    id: AllocId,
}

#[derive(Clone)]
pub(super) struct Layers {
    pub array: Array,
    allocators: Vec<AtlasAllocator>,
    changed: bool,
}

impl Layers {
    pub fn new(array: Array) -> Self {
        Self { array, allocators: Vec::new(), changed: true }
    }

    /// Fills the lowest layer that has free space, so that the upper ones can empty and be dropped.
    pub fn allocate(&mut self, size: UVec2) -> Option<Slot> {
        (0..self.array.max_layers()).find_map(|layer| self.allocate_in(layer, size))
    }

    fn allocate_in(&mut self, layer: u32, size: UVec2) -> Option<Slot> {
        if layer as usize == self.allocators.len() {
            let side = self.array.side() as i32;
            self.allocators.push(AtlasAllocator::new(size2(side, side)));
        }
        let allocator = &mut self.allocators[layer as usize];
        let found = allocator.allocate(size2(size.x as i32, size.y as i32))?;
        let origin = UVec2::from(found.rectangle.min.to_u32().to_array());
        self.changed = true;
        Some(Slot { region: Region { layer, origin, size }, id: found.id })
    }

    pub fn free(&mut self, slot: Slot) {
        let allocator = &mut self.allocators[slot.region.layer as usize];
        allocator.deallocate(slot.id);
        if end_of(allocator).is_none() {
            allocator.clear(); // free neighbours do not always merge by themselves
        }
        self.changed = true;
    }

    /// The array's new size, if it needs one.
    pub fn resize(&mut self) -> Option<UVec3> {
        std::mem::take(&mut self.changed).then_some(())?;
        let ends = self.allocators.iter().zip(1..);
        let ends = ends.filter_map(|(allocator, count)| Some(end_of(allocator)?.extend(count)));
        self.array.resize(ends.fold(UVec3::ONE, UVec3::max))
    }
}

/// The far corner of all that a layer holds.
fn end_of(allocator: &AtlasAllocator) -> Option<UVec2> {
    let mut end: Option<UVec2> = None;
    allocator.for_each_allocated_rectangle(|_, rectangle| {
        end = Some(end.unwrap_or_default().max(rectangle.max.to_u32().to_array().into()));
    });
    end
}
