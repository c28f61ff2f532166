//! What each kind of light has to say of itself.

use glam::Vec3;
use gobo_core::record::{
    ExtrasRecord, LensRecord, OpticsRecord, ProfileRecord, ProjectorRecord, Record, ShadowKind,
    ShadowLink, SpotRecord, TermsRecord,
};
use gobo_core::{Config, Feature};
use gobo_math::Shadow;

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

    /// Returns its first row.
    fn append(
        &self,
        table: &mut Vec<u32>,
        shadow: ShadowLink,
        profile: Option<ProfileRecord>,
    ) -> u32 {
        let Self { falloff_terms, extras, shaping } = self;
        let row = TermsRecord { shadow, falloff: falloff_terms.unwrap_or_default() }.append(table);
        profile.unwrap_or(ProfileRecord::NONE).append(table);
        extras.append(table);
        shaping.append(table);
        row
    }
}

/// What follows a light's extras.
#[derive(Clone, Copy)]
pub(crate) enum Shaping {
    None,
    /// For each cookie.
    Optics(OpticsRecord, Option<OpticsRecord>),
    Lens(LensRecord),
}

impl Shaping {
    fn append(&self, table: &mut Vec<u32>) {
        match self {
            Self::None => {}
            Self::Optics(first, second) => {
                [first].into_iter().chain(second).for_each(|optics| _ = optics.append(table))
            }
            Self::Lens(lens) => _ = lens.append(table),
        }
    }
}

impl LightRecord {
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
                let fixture = if is_plain { 0 } else { fixture.append(table, shadow, profile) };
                SpotRecord { fixture, ..*spot }.write(table, row);
            }
            Self::Decal(projector) => ProjectorRecord { shadow, ..*projector }.write(table, row),
        }
    }
}
