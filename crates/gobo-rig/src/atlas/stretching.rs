//! Puts each rectangle of an image array where that array grows least, and stretches its layers
//! past their side if that costs less than the gaps would.
//!
//! All layers have one size, and an image never moves. So layers grow to their full side before a
//! third is added, or one large image would later multiply the size of many.

use glam::{UVec2, UVec3};

use super::layer::Layer;
use crate::Region;
use crate::array::{Array, MIN_LAYERS, coverage, texels, used_extent};

/// Within this side, the first layer fills before the second, which is then free for a large image.
const SMALL_SIDE: u32 = 1024;

/// From this many layers on, an array looks ahead to running out of them.
const MANY_LAYERS: u32 = 8;

/// What a place costs, in texels. Earlier fields count first.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
struct Cost {
    /// With the layers at their full side. More rectangles of a size usually follow, so a new layer
    /// is charged only for what they would leave unused.
    lasting: f64,
    is_new_layer: bool,
    /// With the layers as they are.
    immediate: f64,
}

pub(super) struct StretchingPacker {
    /// How far a layer may reach. It is more than the array's side.
    reach: u32,
    layers: Vec<Layer>,
}

impl StretchingPacker {
    pub fn new(reach: u32) -> Self {
        Self { reach, layers: Vec::new() }
    }

    pub fn allocate(&mut self, array: &Array, size: UVec2) -> Option<Region> {
        let used = self.used().max(UVec3::new(1, 1, MIN_LAYERS));
        self.layers.resize_with(used.z as usize + 1, || Layer::new(self.reach));
        let cost = |region| cost(array, used, region);
        let aligned = self.cheapest(size, |origin| align(origin, size, array.side()), cost);
        let region = aligned.or_else(|| self.cheapest(size, |origin| origin, cost))?;
        self.layers[region.layer as usize].take(region.origin, size);
        Some(region)
    }

    pub fn free(&mut self, region: Region) {
        self.layers[region.layer as usize].release(region.origin, region.size);
    }

    pub fn used(&self) -> UVec3 {
        used_extent(self.layers.iter().map(Layer::end))
    }

    /// A tie goes to the lowest layer, so that the upper ones can empty and be dropped, and then to the top left.
    fn cheapest(
        &self,
        size: UVec2,
        align: impl Fn(UVec2) -> UVec2,
        cost: impl Fn(Region) -> Option<Cost>,
    ) -> Option<Region> {
        let regions = self.layers.iter().zip(0..).flat_map(|(space, layer)| {
            space.places(size, &align).map(move |origin| Region { layer, origin, size })
        });
        let offers =
            regions.filter_map(|it| Some(((cost(it)?, it.layer, it.origin.y, it.origin.x), it)));
        offers.reduce(|best, offer| if offer.0 < best.0 { offer } else { best }).map(|best| best.1)
    }
}

/// `None` if the array may not grow that much.
fn cost(array: &Array, used: UVec3, region: Region) -> Option<Cost> {
    let end = (region.origin + region.size).extend(region.layer + 1);
    let needed = used.max(end);
    if needed != used && needed.z > array.max_layers_of(needed.truncate()) {
        return None;
    }
    let paid = paid_for(used, array.side());
    let grown = paid.max(end);
    if grown == paid {
        return Some(Cost::default());
    }
    let is_new_layer = grown.z > paid.z;
    let unused = 1.0 - coverage(region.size, widened(grown, array.side()).truncate());
    Some(Cost {
        lasting: growth(paid, grown, array.side()) * if is_new_layer { unused } else { 1.0 },
        is_new_layer,
        immediate: growth(paid, grown, SMALL_SIDE),
    })
}

/// The extent within which a place costs nothing. Many small layers count as whole ones, or the
/// array would reach its limit of layers with memory to spare.
fn paid_for(used: UVec3, side: u32) -> UVec3 {
    let may_run_out = used.z >= MANY_LAYERS && used.x * used.y < side * side;
    if may_run_out { widened(used, side) } else { used }
}

/// The texels that an array gains, if its layers count as at least `side` each way.
fn growth(from: UVec3, to: UVec3, side: u32) -> f64 {
    texels(widened(to, side)) - texels(widened(from, side))
}

fn widened(extent: UVec3, side: u32) -> UVec3 {
    extent.max(UVec3::new(side, side, 0))
}

/// Keeps a large rectangle that tiles a layer closely on its own grid. Off it, one fewer would fit.
fn align(origin: UVec2, size: UVec2, side: u32) -> UVec2 {
    let slack = side % size;
    if size.min_element() <= side / 5 || slack.cmpgt(size / 4).any() {
        return origin;
    }
    UVec2::select((origin % size).cmpgt(slack), (origin / size + 1) * size, origin)
}
