//! One representation for every kind of light.
//!
//! A kind gives a [`Description`]: a frame and a volume, and a record that holds its mapping and its
//! falloff. Handles, culling, shadows and packing are then the same for all.

mod description;
mod projector;
mod spot;

use glam::Vec3;
use gobo_core::{Capacity, Features};
use gobo_math::{Blend, ImageId, ProfileId, Projector, Spot, World};

use crate::cull::Bounds;
use crate::shadow::ShadowProjection;
use crate::{LightId, Result};
pub(crate) use description::Assets;
use description::{Description, LightRecord};

/// A light that is ready to be culled and packed.
pub(crate) struct Light {
    pub id: LightId,
    pub settings: Settings,
    pub record: LightRecord,
    pub bounds: Bounds,
    pub features: Features,
    /// Whether it is for `gobo_next_plain_light`.
    pub is_plain: bool,
    /// A bit for each view that shows it.
    pub views: u64,
}

/// A light as the host gave it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Settings {
    Spot(Spot),
    Projector(Projector),
}

/// The lists that the shaders walk, in the order that they lie in the table.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ListKind {
    /// What `gobo_next_light` yields.
    Lights,
    /// What `gobo_projectors` blends, in order.
    Decals,
}

/// What a screen pass draws for a light.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DrawKind {
    Projector {
        lit: bool,
        blend: Blend,
    },
    Beam,
    /// A beam that can be drawn from a table of its cookie's running sums.
    TabulatedBeam,
}

impl Light {
    /// Checks a light, and works out all that is constant for it.
    pub fn new(
        id: LightId,
        settings: Settings,
        assets: Assets<'_>,
    ) -> Result<(Self, Option<ShadowProjection>)> {
        let description = match &settings {
            Settings::Spot(spot) => spot::describe(spot, assets)?,
            Settings::Projector(projector) => projector::describe(projector, assets)?,
        };
        let features = description.features();
        let Description { volume, lit_volume, shadow, record } = description;
        let bounds = Bounds::new(lit_volume.as_ref().unwrap_or(&volume));
        let projection =
            shadow.map(|shadow| ShadowProjection::new(shadow, &volume, settings.is_sun()));
        let is_plain = shadow.is_none() && record.is_plain();
        Ok((Self { id, settings, record, bounds, features, is_plain, views: u64::MAX }, projection))
    }

    /// What its list is sorted by.
    pub fn rank(&self) -> u64 {
        Self::rank_of(self.id, self.is_plain)
    }

    /// Plain lights come first, and otherwise lights keep the order that they were added in.
    pub fn rank_of(id: LightId, is_plain: bool) -> u64 {
        id.key() | u64::from(!is_plain) << 63
    }

    /// The quick way to make the commonest edits: those to a spot's colour and, unless a shadow or
    /// a profile follows it, to its pose. It tells whether `spot` was such an edit.
    ///
    /// `on_move` gets the old bounds, if they change.
    pub fn restage(&mut self, spot: &Spot, on_move: impl FnOnce(&Bounds)) -> bool {
        let (Settings::Spot(old), LightRecord::Light(record, _)) =
            (&mut self.settings, &mut self.record)
        else {
            return false;
        };
        let is_aimed = spot.direction != old.direction || spot.up != old.up;
        let is_moved = is_aimed || spot.position != old.position;
        let color = spot.color * spot.intensity;
        let is_switched = (color == Vec3::ZERO) != (record.color == Vec3::ZERO);
        if !spot.is_restaged(old)
            || is_switched
            || is_moved && (spot.shadow.is_some() || spot.profile.is_some())
        {
            return false;
        }
        if is_moved {
            on_move(&self.bounds);
            let frame = if is_aimed { spot.frame() } else { self.bounds.frame() };
            self.bounds.place(spot.position, frame);
            (record.bounds.position, record.bounds.forward) = (spot.position, frame.forward);
            record.right = frame.right;
        }
        record.color = color;
        *old = *spot;
        true
    }

    pub fn shows_in(&self, view: usize) -> bool {
        self.views >> view & 1 == 1
    }

    /// Whether it gets a place on a view's lists, and so a shadow map and a beam.
    pub fn is_listed_in(&self, view: usize) -> bool {
        self.shows_in(view) && !self.record.is_dark()
    }
}

impl Settings {
    pub fn in_world(self, world: World) -> Self {
        match self {
            Self::Spot(spot) => Self::Spot(spot.in_world(world)),
            Self::Projector(projector) => Self::Projector(projector.in_world(world)),
        }
    }

    pub fn list(&self) -> ListKind {
        match self {
            Self::Projector(projector) if projector.blend != Blend::Light => ListKind::Decals,
            _ => ListKind::Lights,
        }
    }

    pub fn is_sun(&self) -> bool {
        matches!(self, Self::Projector(Projector { tiling: true, .. }))
    }

    pub fn uses_image(&self, id: ImageId) -> bool {
        match self {
            Self::Spot(spot) => [spot.cookie, spot.second_cookie].contains(&Some(id)),
            Self::Projector(projector) => projector.image == id,
        }
    }

    pub fn profile(&self) -> Option<ProfileId> {
        match self {
            Self::Spot(spot) => spot.profile,
            Self::Projector(_) => None,
        }
    }

    pub fn draw(&self, is_hazy: bool) -> Option<DrawKind> {
        match *self {
            Self::Spot(Spot { beam, .. })
            | Self::Projector(Projector { beam, blend: Blend::Light, .. }) => {
                (beam && is_hazy).then_some(DrawKind::Beam)
            }
            Self::Projector(Projector { lit, blend, .. }) => {
                Some(DrawKind::Projector { lit, blend })
            }
        }
    }
}

impl ListKind {
    pub fn capacity(self) -> Capacity {
        match self {
            Self::Lights => Capacity::Spots,
            Self::Decals => Capacity::Projectors,
        }
    }
}
