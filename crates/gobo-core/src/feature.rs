//! The parts of gobo that a config can leave out.

use std::fmt;
use std::ops::{BitAnd, BitOr};

/// A part of gobo that can be left out. One that is off adds no shader code and no binding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Feature {
    /// Storage for 16-bit, HDR and linear images. On by default.
    HdrImages,
    /// Clustered culling, so that a pixel pays only for the lights near it. On by default.
    Culling,
    /// Projectors that are composited: slides and decals. On by default.
    Projectors,
    /// [`Optics`](gobo_math::Optics) other than the default, and a second cookie. On by default.
    Optics,
    /// IES profiles. On by default.
    Profiles,
    /// Shadow maps. Off by default.
    Shadows,
    /// Haze, which dims light and shows beams. Off by default.
    Haze,
    /// Projectors that are lights, shafts and suns among them. On by default.
    ProjectorLights,
    /// Panorama and cube cookies. On by default.
    OmniCookies,
    /// Lights and decals that reach only some layers. On by default.
    Layers,
    /// Contact hardening, for shadows that have a radius. It needs `Shadows` too. Off by default.
    SoftShadows,
}

impl Feature {
    pub(crate) const ALL: [Self; 11] = [
        Self::HdrImages,
        Self::Culling,
        Self::Projectors,
        Self::Optics,
        Self::Profiles,
        Self::Shadows,
        Self::Haze,
        Self::ProjectorLights,
        Self::OmniCookies,
        Self::Layers,
        Self::SoftShadows,
    ];

    const fn bit(self) -> u32 {
        1 << self as u32
    }
}

/// A set of features, such as those that a rig's lights use. It is as cheap to compare as an integer.
///
/// ```
/// # use gobo_core as gobo;
/// use gobo::{Feature, Features};
///
/// let compiled = Features::from_iter([Feature::Shadows, Feature::Optics]);
/// let in_use = Features::default().with(Feature::Optics);
/// assert!(compiled.includes(in_use) && !in_use.has(Feature::Shadows));
/// assert_eq!(compiled | in_use, compiled);
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
#[must_use]
pub struct Features(pub(crate) u32);

impl Features {
    /// Whether a feature is in the set.
    pub fn has(self, feature: Feature) -> bool {
        self.0 & feature.bit() != 0
    }

    /// Whether every feature of `other` is in the set.
    pub fn includes(self, other: Self) -> bool {
        self & other == other
    }

    /// The set with one more feature.
    pub fn with(self, feature: Feature) -> Self {
        Self(self.0 | feature.bit())
    }

    pub(crate) fn without(self, feature: Feature) -> Self {
        Self(self.0 & !feature.bit())
    }
}

impl BitOr for Features {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Features {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl FromIterator<Feature> for Features {
    fn from_iter<T: IntoIterator<Item = Feature>>(features: T) -> Self {
        features.into_iter().fold(Self::default(), Self::with)
    }
}

impl fmt::Debug for Features {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(Feature::ALL.iter().filter(|&&feature| self.has(feature))).finish()
    }
}
