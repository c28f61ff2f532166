//! How large a texture array must be, for the part of it that is in use.

use glam::{UVec2, UVec3};

/// wgpu's GL backend takes an array of one layer for a plain texture.
pub(crate) const MIN_LAYERS: u32 = 2;

/// Sides are powers of two, unless that wastes both this many texels and this share of them.
const TOLERATED_WASTE: (f64, f64) = ((1 << 21) as f64, 0.1);

/// Other sides are multiples of this.
const SIDE_UNIT: u32 = 16;

#[derive(Clone)]
pub(crate) struct Array {
    side: u32,
    max_layers: u32,
    is_snug: bool,
    /// The texture's size as last reported, or zero before that.
    extent: UVec3,
}

impl Array {
    /// It never takes more memory than `max_layers` layers of `side` px.
    pub fn new(side: u32, max_layers: u32) -> Self {
        Self { side, max_layers, is_snug: false, extent: UVec3::ZERO }
    }

    /// One whose sides may be other than powers of two.
    pub fn snug(side: u32, max_layers: u32) -> Self {
        Self { is_snug: true, ..Self::new(side, max_layers) }
    }

    /// The same texture and memory in layers of a larger side, if that leaves two.
    pub fn enlarged(&self, side: u32) -> Option<Self> {
        let max_layers = self.max_layers / (side / self.side).pow(2);
        (max_layers >= MIN_LAYERS).then_some(Self { side, max_layers, ..*self })
    }

    pub fn side(&self) -> u32 {
        self.side
    }

    pub fn extent(&self) -> UVec3 {
        self.extent
    }

    pub fn max_layers(&self) -> u32 {
        self.max_layers_of(UVec2::ONE)
    }

    /// Fewer, where layers of `size` have more texels than square ones.
    pub fn max_layers_of(&self, size: UVec2) -> u32 {
        let size = size.map(|side| side.next_multiple_of(SIDE_UNIT));
        let budget = u64::from(self.max_layers) * u64::from(self.side.pow(2));
        let layers =
            (budget / u64::from(size.element_product())).min(self.max_layers.into()) as u32;
        layers - u32::from(is_taken_for_cubes(layers))
    }

    /// The size that the texture should have: its own, unless that is too small or twice too large.
    pub fn next_extent(&self, used: UVec3) -> UVec3 {
        let wanted = self.padded(used);
        let serves = used.cmple(self.extent).all() && 2.0 * texels(wanted) > texels(self.extent);
        if serves { self.extent } else { wanted }
    }

    /// Adopts that size, and returns it if it is new.
    pub fn resize(&mut self, used: UVec3) -> Option<UVec3> {
        let next = self.next_extent(used);
        (std::mem::replace(&mut self.extent, next) != next).then_some(next)
    }

    fn padded(&self, used: UVec3) -> UVec3 {
        // A sixteenth to spare keeps steady growth from copying the array at every new layer.
        let layers = (used.z + used.z / 16).clamp(MIN_LAYERS, self.max_layers_of(used.truncate()));
        let layers = match (is_taken_for_cubes(layers), layers > used.z) {
            (false, _) => layers,
            (true, true) => layers - 1,
            (true, false) => layers + 1,
        };
        // Powers of two keep texel centres exact in normalized coordinates.
        let exact = used.map(u32::next_power_of_two).with_z(layers);
        let snug = used.map(|side| side.next_multiple_of(SIDE_UNIT)).with_z(layers).min(exact);
        let (most, share) = TOLERATED_WASTE;
        let is_wasteful = texels(exact) - texels(snug) > most.max(share * texels(exact));
        let is_oversized = exact.truncate().max_element() > self.side;
        if self.is_snug && is_wasteful || is_oversized { snug } else { exact }
    }
}

/// By wgpu's GL backend.
fn is_taken_for_cubes(layers: u32) -> bool {
    layers > 0 && layers.is_multiple_of(6)
}

/// The part of an array that is in use, from the far corner of what each layer holds.
pub(crate) fn used_extent(ends: impl Iterator<Item = Option<UVec2>>) -> UVec3 {
    ends.zip(1..).filter_map(|(end, count)| Some(end?.extend(count))).fold(UVec3::ONE, UVec3::max)
}

pub(crate) fn texels(extent: UVec3) -> f64 {
    extent.as_dvec3().element_product()
}

/// The share of a layer that a grid of rectangles covers.
pub(crate) fn coverage(rectangle: UVec2, layer: UVec2) -> f64 {
    ((layer / rectangle * rectangle).as_dvec2() / layer.as_dvec2()).element_product()
}
