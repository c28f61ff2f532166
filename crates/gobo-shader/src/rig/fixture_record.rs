//! The rows that only a spot with optics or a profile has.

use encase::ShaderType;
use glam::{Vec2, Vec3};
use gobo_math::Optics;
use gobo_math::cone::ConeEdge;

use super::profiles::PlacedProfile;

/// Wider than any cone's square, for a cookie with no frame.
const NO_FRAME: f32 = 1e9;

/// One row, which `gobo_load_fixture` reads.
#[derive(Clone, Copy, Debug, ShaderType)]
pub(super) struct FixtureRecord {
    /// From 1, or 0 for none.
    profile: u32,
    /// The squared chord beyond which the profile is dark.
    lit_outer: f32,
}

impl FixtureRecord {
    pub fn new(profile: Option<&PlacedProfile>) -> Self {
        let angle = profile.map_or(std::f32::consts::PI, |profile| profile.forward_angle);
        Self {
            profile: profile.map_or(0, |profile| profile.start + 1),
            lit_outer: ConeEdge::new(angle, angle).outer,
        }
    }
}

/// The rows after it, which `gobo_load_optics` reads.
#[derive(Clone, Copy, Debug, ShaderType)]
pub(super) struct OpticsRecord {
    /// The cosine and sine of the rotation.
    turn: Vec2,
    stretch: Vec2,

    shift: Vec2,
    half_frame: Vec2,

    shutter_softness: f32,
    focus_distance: f32,
    aperture: f32,
    mask: u32,

    blades: [Vec3; 4],
}

impl OpticsRecord {
    pub fn new(optics: &Optics, aspect: Option<f32>) -> Self {
        let half_frame = optics.half_frame(aspect.unwrap_or(1.0));
        // A cookie that scrolls for hours would otherwise run out of digits.
        let offset = if optics.tiling { optics.offset.fract_gl() } else { optics.offset };
        Self {
            turn: Vec2::from_angle(optics.rotation),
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
            mask: optics.mask as u32,
            blades: optics.blades(),
        }
    }
}
