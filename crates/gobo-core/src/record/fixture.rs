//! The rows that only some lights have: the terms, a profile, the extras, and then a lens, or
//! the optics and a record for each cookie.

use glam::{Vec2, Vec3};
use gobo_math::photometry::PhotometricType;
use gobo_math::{Mask, Optics};

use super::declare::Record;
use super::image::ImageRecord;
use super::shadow::ShadowLink;

/// Wider than any cone's square, for a cookie that is not cut to a rectangle.
const NO_FRAME: f32 = 1e9;

crate::record! {
    /// What a light's shadow and falloff need. Some drivers load a row only up to the last word that is used.
    struct TermsRecord as GoboTerms {
        shadow: ShadowLink,
        /// The decay or the coefficients.
        falloff: Vec3,
    }
}

crate::record! {
    /// An IES table among the profiles.
    struct ProfileRecord as GoboProfile {
        /// Its first word.
        start: u32,
        /// The squared chord beyond which it is dark.
        lit_outer: f32,
        vertical_count: u32,
        horizontal_count: u32 as 30 bits,
        kind: PhotometricType as 2 bits,
    }
}

impl ProfileRecord {
    /// Holds the row for a light that has no profile. No shader reads it.
    pub const NONE: Self = Self {
        start: 0,
        lit_outer: 0.0,
        vertical_count: 0,
        horizontal_count: 0,
        kind: PhotometricType::C,
    };
}

crate::record! {
    /// What few lights set.
    struct ExtrasRecord as GoboExtras {
        layers: u32,
        /// Its optics follow the first cookie's.
        second_cookie: ImageRecord,
    }
}

crate::record! {
    /// A spot's optics. Lengths across the beam are in (s, t).
    struct OpticsRecord as GoboOptics {
        /// The cosine and sine of the cookie's rotation.
        rotation: Vec2,
        stretch: Vec2,
        shift: Vec2,
        half_frame: Vec2,
        shutter_softness: f32,
        focus_distance: f32,
        aperture: f32,
        mask: Mask as 3 bits,
        /// Each shutter's outward normal and its distance from the axis.
        blades: [Vec3; 4],
    }
}

impl OpticsRecord {
    pub const BLADES_ROW: u32 = Self::LAYOUT.row_of("blades");

    pub fn new(optics: &Optics, aspect: Option<f32>) -> Self {
        let half_frame = optics.half_frame(aspect.unwrap_or(1.0));
        // A cookie that scrolls for hours would otherwise run out of digits.
        let offset = if optics.tiling { optics.offset.fract_gl() } else { optics.offset };
        Self {
            rotation: Vec2::from_angle(optics.rotation),
            stretch: (half_frame * optics.scale).recip(),
            shift: 2.0 * offset,
            half_frame: if optics.rectangular && aspect.is_some() {
                half_frame
            } else {
                Vec2::splat(NO_FRAME)
            },
            shutter_softness: optics.shutter_softness,
            focus_distance: optics.focus_distance,
            aperture: optics.aperture,
            mask: optics.mask,
            blades: optics.blades(),
        }
    }
}
