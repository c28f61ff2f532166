//! Conversions between linear light and stored texels.

use std::sync::LazyLock;

use glam::{UVec2, Vec4};
use gobo_core::Resource;
use half::f16;
use half::vec::HalfFloatVecExt;

/// The encoding table is indexed by a square root, which is close enough to sRGB's own curve that
/// this many steps return every byte to itself.
const ENCODE_STEPS: usize = 4095;

/// The texel format of one of the atlas's two arrays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    Srgb,
    Float,
}

impl Storage {
    pub fn resource(self) -> Resource {
        match self {
            Self::Srgb => Resource::Images,
            Self::Float => Resource::HdrImages,
        }
    }

    /// An empty buffer with room for a level's bytes.
    pub(super) fn buffer(self, size: UVec2) -> Vec<u8> {
        let texel_bytes = if self == Self::Srgb { 4 } else { 8 };
        Vec::with_capacity(size.element_product() as usize * texel_bytes)
    }

    /// Appends the texels' bytes.
    pub(super) fn encode(self, texels: &[Vec4], bytes: &mut Vec<u8>) {
        match self {
            Self::Srgb => {
                let (start, table) = (bytes.len(), &*SRGB8_FROM_ROOT);
                bytes.resize(start + 4 * texels.len(), 0);
                for (bytes, &texel) in bytes[start..].chunks_exact_mut(4).zip(texels) {
                    bytes.copy_from_slice(&srgb8_texel(texel, table));
                }
            }
            Self::Float => {
                let channels = texels.iter().flat_map(Vec4::to_array).map(storable);
                let halves = Vec::<f16>::from_f32_slice(&channels.collect::<Vec<_>>());
                bytes.extend(halves.iter().flat_map(|half| half.to_le_bytes()));
            }
        }
    }
}

/// Zero for what is not light, and no more than a 16-bit float holds.
pub(super) fn storable(value: f32) -> f32 {
    if value.is_finite() { value.clamp(0.0, f16::MAX.to_f32_const()) } else { 0.0 }
}

pub(super) static LINEAR_FROM_SRGB8: LazyLock<[f32; 256]> =
    LazyLock::new(|| std::array::from_fn(|value| linear_from_srgb(value as f32 / 255.0)));

pub(super) static LINEAR_FROM_SRGB16: LazyLock<Vec<f32>> = LazyLock::new(|| {
    (0..=u16::MAX).map(|value| linear_from_srgb(f32::from(value) / 65_535.0)).collect()
});

pub(super) fn linear_from_srgb(value: f32) -> f32 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

pub(super) fn srgb_from_linear(value: f32) -> f32 {
    if value <= 0.003_130_8 { value * 12.92 } else { 1.055 * value.powf(1.0 / 2.4) - 0.055 }
}

static SRGB8_FROM_ROOT: LazyLock<[u8; ENCODE_STEPS + 1]> = LazyLock::new(|| {
    std::array::from_fn(|step| byte(srgb_from_linear((step as f32 / ENCODE_STEPS as f32).powi(2))))
});

/// Indexed by alpha, and then by a channel's value.
static PREMULTIPLIED_SRGB8: LazyLock<Vec<[u8; 256]>> = LazyLock::new(|| {
    let encode = |linear: f32| srgb8_texel(Vec4::splat(linear), &SRGB8_FROM_ROOT)[0];
    let row = |alpha: u8| LINEAR_FROM_SRGB8.map(|value| encode(value * (f32::from(alpha) / 255.0)));
    (0..=u8::MAX).map(row).collect()
});

/// Multiplies each colour by its alpha, in linear light.
pub(super) fn premultiply_srgb8(pixels: &mut [[u8; 4]]) {
    let table = &PREMULTIPLIED_SRGB8[..256];
    for pixel in pixels {
        let [r, g, b, alpha] = pixel.map(usize::from);
        *pixel = [table[alpha][r], table[alpha][g], table[alpha][b], pixel[3]];
    }
}

#[inline]
fn srgb8_texel(texel: Vec4, table: &[u8; ENCODE_STEPS + 1]) -> [u8; 4] {
    let texel = texel.min(Vec4::ONE);
    let steps = (texel.sqrt() * ENCODE_STEPS as f32).with_w(texel.w * 255.0);
    // Adding 2²³ leaves the nearest whole number in the low bits, with no slow conversion.
    let [r, g, b, a] = (steps + 8_388_608.0).to_array().map(|step| step.to_bits() as usize);
    [table[r & ENCODE_STEPS], table[g & ENCODE_STEPS], table[b & ENCODE_STEPS], a as u8]
}

fn byte(value: f32) -> u8 {
    (value * 255.0 + 0.5) as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_survives_linear_light() {
        for value in 0..=255 {
            let linear = Vec4::splat(LINEAR_FROM_SRGB8[usize::from(value)]);
            assert_eq!(srgb8_texel(linear, &SRGB8_FROM_ROOT)[0], value);
        }
    }
}
