//! Puts each rectangle of an image array where that array grows least.
//!
//! All layers have one size, and an image never moves. So layers grow to their full side before a
//! third is added, or one large image would later multiply the size of many.

use glam::{UVec2, UVec3};

use super::layer::Layer;
use crate::Region;
use crate::array::{Array, texels};

/// Within this side, the first layer fills before the second, which is then free for a large image.
const SMALL_SIDE: u32 = 1024;

/// With fewer layers than this allowed, that holds at any size.
const FEW_LAYERS: u32 = 8;

/// What a place costs, in texels. Earlier fields count first.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
struct Cost {
    /// With the layers at their full side. More rectangles of a size usually follow, so a new layer
    /// is charged only for what they would leave unused.
    lasting: f64,
    is_new_layer: bool,
    immediate: f64,
}

pub(super) struct Packer {
    pub array: Array,
    /// How far a layer may reach. It is the array's side or more.
    reach: u32,
    layers: Vec<Layer>,
}

impl Packer {
    pub fn new(array: Array, reach: u32) -> Self {
        Self { array, reach, layers: Vec::new() }
    }

    pub fn allocate(&mut self, size: UVec2) -> Option<Region> {
        let least = if self.array.max_layers() < FEW_LAYERS { 1 } else { 2 };
        let used = self.used().max(UVec3::new(1, 1, least));
        self.layers.resize_with(used.z as usize + 1, || Layer::new(self.reach));
        let mut best = self.cheapest(size, used);
        // Merging is slow, and the space that an image leaves often suits the next.
        if best.is_none_or(|(cost, _)| cost != Cost::default()) && self.merge() {
            best = self.cheapest(size, used);
        }
        let (_, region) = best?;
        self.layers[region.layer as usize].take(region.origin, size);
        Some(region)
    }

    pub fn free(&mut self, region: Region) {
        self.layers[region.layer as usize].release(region.origin, region.size);
    }

    pub fn next_extent(&self) -> UVec3 {
        self.array.next_extent(self.used())
    }

    /// The array's new size, if it needs one.
    pub fn resize(&mut self) -> Option<UVec3> {
        self.array.resize(self.used())
    }

    fn used(&self) -> UVec3 {
        let ends = self.layers.iter().zip(1..);
        ends.filter_map(|(layer, count)| Some(layer.end()?.extend(count)))
            .fold(UVec3::ONE, UVec3::max)
    }

    fn merge(&mut self) -> bool {
        self.layers.iter_mut().map(Layer::merge).filter(|&merged| merged).count() > 0
    }

    /// A tie goes to the lowest layer, so that the upper ones can empty and be dropped, and then to the top left.
    fn cheapest(&self, size: UVec2, used: UVec3) -> Option<(Cost, Region)> {
        let regions = self.layers.iter().zip(0..).flat_map(|(space, layer)| {
            space.places(size).map(move |origin| Region { layer, origin, size })
        });
        let rank = |(cost, at): &(Cost, Region)| (*cost, at.layer, at.origin.y, at.origin.x);
        let offers = regions.filter_map(|region| Some((self.cost(region, used)?, region)));
        offers.reduce(|best, offer| if rank(&offer) < rank(&best) { offer } else { best })
    }

    /// `None` if the array may not grow that much.
    fn cost(&self, region: Region, used: UVec3) -> Option<Cost> {
        let grown = used.max((region.origin + region.size).extend(region.layer + 1));
        if grown == used {
            return Some(Cost::default());
        }
        let at_least = |side: u32, extent: UVec3| extent.max(UVec3::new(side, side, 0));
        let growth = |side: u32| texels(at_least(side, grown)) - texels(at_least(side, used));
        let (side, is_new_layer) = (self.array.side(), grown.z > used.z);
        let unused = 1.0 - coverage(region.size, at_least(side, grown).truncate());
        (grown.z <= self.array.max_layers_of(grown.truncate())).then(|| Cost {
            lasting: growth(side) * if is_new_layer { unused } else { 1.0 },
            is_new_layer,
            immediate: growth(side.min(SMALL_SIDE)),
        })
    }
}

/// The share of a layer that a grid of rectangles covers.
fn coverage(rectangle: UVec2, layer: UVec2) -> f64 {
    ((layer / rectangle * rectangle).as_dvec2() / layer.as_dvec2()).element_product()
}
