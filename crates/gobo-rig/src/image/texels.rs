//! Reads an image's samples as linear, premultiplied texels.

use glam::{UVec2, Vec4};

use super::color::{LINEAR_FROM_SRGB8, LINEAR_FROM_SRGB16, premultiply_srgb8, storable};
use super::{Image, Samples};

impl Image {
    pub(super) fn texel(&self, at: UVec2) -> Vec4 {
        let mut texel = [Vec4::ZERO];
        self.read(at, &mut texel);
        texel[0]
    }

    pub(super) fn read_row(&self, y: u32, row: &mut [Vec4]) {
        self.read(UVec2::new(0, y), row);
    }

    /// A row's own samples, if they are 8-bit sRGB.
    pub(super) fn srgb8_row(&self, y: u32) -> Option<&[u8]> {
        let (Samples::U8(samples), false) = (&self.samples, self.linear) else { return None };
        samples.chunks_exact(self.channels * self.size.x as usize).nth(y as usize)
    }

    /// Appends such samples as the atlas stores them.
    pub(super) fn append_premultiplied(&self, samples: &[u8], bytes: &mut Vec<u8>) {
        let start = bytes.len();
        self.append_rgba8(samples, bytes);
        if !self.premultiplied && !self.is_opaque(samples) {
            premultiply_srgb8(bytes[start..].as_chunks_mut().0);
        }
    }

    fn is_opaque(&self, row: &[u8]) -> bool {
        let common = |all: u32, word: &[u8; 4]| all & u32::from_le_bytes(*word);
        match self.channels {
            2 => row.chunks_exact(2).all(|pixel| pixel[1] == u8::MAX),
            4 => row.as_chunks().0.iter().fold(u32::MAX, common) >> 24 == 0xff,
            _ => true,
        }
    }

    /// Appends such samples with four to a pixel.
    pub(super) fn append_rgba8(&self, samples: &[u8], bytes: &mut Vec<u8>) {
        fn widen<const N: usize>(from: &[u8], to: &mut Vec<u8>, rgba: impl Fn([u8; N]) -> [u8; 4]) {
            to.extend(from.as_chunks().0.iter().flat_map(|&pixel| rgba(pixel)));
        }
        match self.channels {
            1 => widen(samples, bytes, |[grey]| [grey, grey, grey, 255]),
            2 => widen(samples, bytes, |[grey, alpha]| [grey, grey, grey, alpha]),
            3 => widen(samples, bytes, |[r, g, b]| [r, g, b, 255]),
            _ => bytes.extend_from_slice(samples),
        }
    }

    /// Fills `texels` from `at` onward.
    fn read(&self, at: UVec2, texels: &mut [Vec4]) {
        let first = (at.y * self.size.x + at.x) as usize * self.channels;
        let byte = |value: u8| f32::from(value) / 255.0;
        let word = |value: u16| f32::from(value) / 65_535.0;
        match (&self.samples, self.linear) {
            (Samples::U8(samples), true) => self.convert(&samples[first..], byte, byte, texels),
            (Samples::U16(samples), true) => self.convert(&samples[first..], word, word, texels),
            (Samples::U8(samples), false) => {
                let table = &*LINEAR_FROM_SRGB8;
                self.convert(&samples[first..], |value| table[usize::from(value)], byte, texels);
            }
            (Samples::U16(samples), false) => {
                let table = &LINEAR_FROM_SRGB16[..];
                self.convert(&samples[first..], |value| table[usize::from(value)], word, texels);
            }
            (Samples::F32(samples), _) => {
                let alpha = |value| storable(value).min(1.0);
                self.convert(&samples[first..], storable, alpha, texels);
            }
        }
    }

    fn convert<T: Copy>(
        &self,
        samples: &[T],
        color: impl Fn(T) -> f32,
        alpha: impl Fn(T) -> f32,
        texels: &mut [Vec4],
    ) {
        let grey = |value: T| Vec4::splat(color(value)).with_w(1.0);
        let rgb = |r: T, g: T, b: T| Vec4::new(color(r), color(g), color(b), 1.0);
        let covered = |opaque: Vec4, value: T| match self.premultiplied {
            true => opaque.with_w(alpha(value)),
            false => opaque * alpha(value),
        };
        match self.channels {
            1 => map_pixels(samples, texels, |[value]| grey(value)),
            2 => map_pixels(samples, texels, |[value, a]| covered(grey(value), a)),
            3 => map_pixels(samples, texels, |[r, g, b]| rgb(r, g, b)),
            _ => map_pixels(samples, texels, |[r, g, b, a]| covered(rgb(r, g, b), a)),
        }
    }
}

fn map_pixels<T: Copy, const N: usize>(
    samples: &[T],
    texels: &mut [Vec4],
    convert: impl Fn([T; N]) -> Vec4,
) {
    texels
        .iter_mut()
        .zip(samples.as_chunks().0)
        .for_each(|(texel, &pixel)| *texel = convert(pixel));
}
