//! What each kind of light has to say of itself.

use glam::Vec3;
use gobo_core::record::{
    ExtrasRecord, ImageRecord, LensRecord, OpticsRecord, ProfileRecord, ProjectorRecord, Record,
    ShadowKind, ShadowLink, SpotRecord, TermsRecord,
};
use gobo_core::{Config, Feature, Features};
use gobo_math::{Blend, Shadow};

use crate::Result;
use crate::atlas::ImageAtlas;
use crate::profiles::ProfileTable;
use crate::volume::Volume;

/// What a light's handles refer to.
#[derive(Clone, Copy)]
pub(crate) struct Assets<'a> {
    pub config: &'a Config,
    pub images: &'a ImageAtlas,
    pub profiles: &'a ProfileTable,
}

impl Assets<'_> {
    pub fn check_layers(&self, layers: u32) -> Result<()> {
        if layers == u32::MAX { Ok(()) } else { self.config.need(Feature::Layers, "`layers`") }
    }
}

pub(super) struct Description {
    /// Its frame and its reach, which its shadow maps cover.
    pub volume: Volume,
    /// A tighter volume to cull with, which may lie round another axis.
    pub lit_volume: Option<Volume>,
    pub shadow: Option<Shadow>,
    pub record: LightRecord,
}

/// A light's mapping and falloff, as the shaders read them.
#[derive(Clone, Copy)]
pub(crate) enum LightRecord {
    Light(SpotRecord, Fixture),
    Decal(ProjectorRecord),
}

/// What goes into the rows that only some lights have.
#[derive(Clone, Copy)]
pub(crate) struct Fixture {
    pub falloff_terms: Option<Vec3>,
    pub extras: ExtrasRecord,
    pub shaping: Shaping,
}

impl Fixture {
    fn is_plain(&self) -> bool {
        matches!(
            (self.falloff_terms, self.extras.layers, &self.shaping),
            (None, u32::MAX, Shaping::None)
        )
    }

    /// Appends the rows of `spot`, and returns it with its link to them.
    fn append(
        &self,
        table: &mut Vec<u32>,
        spot: &SpotRecord,
        shadow: ShadowLink,
        profile: Option<ProfileRecord>,
    ) -> SpotRecord {
        let Self { falloff_terms, extras, shaping } = self;
        let terms = TermsRecord { shadow, falloff: falloff_terms.unwrap_or_default() };
        let spot = SpotRecord { fixture: terms.append(table), ..*spot };
        profile.unwrap_or(ProfileRecord::NONE).append(table);
        extras.append(table);
        match shaping {
            Shaping::None => {}
            Shaping::Optics(wheels) => wheels.append(table, &spot, extras.second_cookie),
            Shaping::Lens(lens) => _ = lens.append(table),
        }
        spot
    }
}

/// What follows a light's extras.
#[derive(Clone, Copy)]
pub(crate) enum Shaping {
    None,
    Optics(Wheels),
    Lens(LensRecord),
}

/// The optics of a spot's cookies.
#[derive(Clone, Copy)]
pub(crate) struct Wheels {
    pub first: OpticsRecord,
    pub second: Option<OpticsRecord>,
    pub is_left_handed: bool,
}

impl Wheels {
    /// Appends the optics, and then a record for each cookie, so that one loop in a shader reads both.
    fn append(&self, table: &mut Vec<u32>, spot: &SpotRecord, second_cookie: ImageRecord) {
        let second = self.second.map(|optics| (optics, second_cookie));
        let wheels = || [(self.first, spot.cookie)].into_iter().chain(second);
        wheels().for_each(|(optics, _)| _ = optics.append(table));
        for ((optics, cookie), index) in wheels().zip(0..) {
            let wheel = SpotRecord {
                cookie,
                right: self.right(spot, &optics),
                fixture: spot.fixture + index * OpticsRecord::ROWS as u32,
                has_second_cookie: spot.has_second_cookie && index == 0,
                ..*spot
            };
            wheel.append(table);
        }
    }

    /// An image that covers the sphere is rotated by its frame.
    fn right(&self, spot: &SpotRecord, optics: &OpticsRecord) -> Vec3 {
        let up =
            spot.right.cross(spot.bounds.forward) * if self.is_left_handed { -1.0 } else { 1.0 };
        let rolled = spot.right * optics.rotation.x + up * optics.rotation.y;
        if spot.mapping.is_omni() { rolled } else { spot.right }
    }
}

impl Description {
    /// What a shader needs to draw the light.
    pub fn features(&self) -> Features {
        let is_soft = self.shadow.is_some_and(|shadow| shadow.radius > 0.0);
        let shadows = [(Feature::Shadows, self.shadow.is_some()), (Feature::SoftShadows, is_soft)];
        used(shadows) | self.record.features()
    }
}

fn used<const N: usize>(features: [(Feature, bool); N]) -> Features {
    features.into_iter().filter_map(|(feature, is_used)| is_used.then_some(feature)).collect()
}

impl LightRecord {
    fn features(&self) -> Features {
        match self {
            Self::Light(spot, Fixture { extras, shaping, .. }) => {
                let cookies = [spot.cookie, extras.second_cookie];
                let has_cookie = cookies.iter().any(|cookie| cookie.width != 0);
                used([
                    (Feature::HdrImages, cookies.iter().any(|cookie| cookie.hdr)),
                    (Feature::Layers, extras.layers != u32::MAX),
                    (Feature::OmniCookies, has_cookie && spot.mapping.is_omni()),
                    (Feature::Optics, spot.has_optics),
                    (Feature::Profiles, spot.has_profile),
                    (Feature::ProjectorLights, matches!(shaping, Shaping::Lens(_))),
                ])
            }
            Self::Decal(decal) => used([
                (Feature::HdrImages, decal.image.hdr),
                (Feature::Layers, decal.layers != u32::MAX),
                (Feature::Projectors, true),
            ]),
        }
    }

    /// Whether it changes no pixel.
    pub fn is_dark(&self) -> bool {
        match self {
            Self::Light(spot, _) => spot.color == Vec3::ZERO,
            Self::Decal(decal) => {
                decal.opacity == 0.0 || (decal.blend == Blend::Add && decal.color == Vec3::ZERO)
            }
        }
    }

    /// The rows that it takes in its list.
    pub fn rows(&self) -> usize {
        match self {
            Self::Light(..) => SpotRecord::ROWS,
            Self::Decal(_) => ProjectorRecord::ROWS,
        }
    }

    /// Whether it needs no other rows, unless for a shadow.
    pub fn is_plain(&self) -> bool {
        let Self::Light(spot, fixture) = self else { return false };
        !spot.has_special_cookie && !spot.has_profile && fixture.is_plain()
    }

    /// Writes those rows at `row`, and appends any that only some lights have.
    pub fn write(
        &self,
        table: &mut Vec<u32>,
        row: usize,
        shadow: ShadowLink,
        profile: Option<ProfileRecord>,
    ) {
        match self {
            Self::Light(spot, fixture) => {
                let is_plain = shadow.kind == ShadowKind::None && self.is_plain();
                let mut spot =
                    if is_plain { *spot } else { fixture.append(table, spot, shadow, profile) };
                if self.is_dark() {
                    spot.bounds.outer = 0.0; // for a shader that does not cull
                }
                spot.write(table, row);
            }
            Self::Decal(projector) => ProjectorRecord { shadow, ..*projector }.write(table, row),
        }
    }
}
