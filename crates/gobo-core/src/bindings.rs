//! What a host must bind, described without a graphics API.

use crate::text::lexer::tokenize;
use crate::text::source::Source;
use crate::{Config, Feature, SourceError, SourceErrorKind};

/// The width in texels of a table that is kept in a texture. Every WebGL2 device allows it.
pub const TABLE_WIDTH: u32 = 2048;

/// One of the GPU resources that the shaders read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Resource {
    /// The camera. One for each view.
    View,
    /// The lights.
    Records,
    /// 8-bit sRGB images.
    Images,
    /// The sampler of both image arrays.
    Sampler,
    /// 16-bit, HDR and linear images.
    HdrImages,
    /// The lights in each part of the view. One for each view.
    Clusters,
    /// The IES profiles.
    Profiles,
    /// The shadow maps.
    ShadowMaps,
    /// Their sampler.
    ShadowSampler,
}

/// How to create a resource and declare it. All are visible to the fragment stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BindingKind {
    /// A uniform buffer.
    Uniform,
    /// A read-only storage buffer.
    Storage,
    /// An `rgba32uint` 2D texture, [`TABLE_WIDTH`] wide.
    RowTexture,
    /// An `r32uint` 2D texture, [`TABLE_WIDTH`] wide.
    WordTexture,
    /// A filterable `rgba8unorm-srgb` 2D array with one mip level.
    SrgbArray,
    /// A filterable `rgba16float` 2D array with one mip level.
    FloatArray,
    /// A sampler with linear minification and magnification.
    LinearSampler,
    /// A `depth32float` 2D array with one mip level, which the host also draws to.
    DepthArray,
    /// A linear sampler that compares with `greater-equal`.
    ComparisonSampler,
}

/// One entry of gobo's bind group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Binding {
    /// The `@binding` index.
    pub binding: u32,
    /// What is bound there.
    pub resource: Resource,
    /// How.
    pub kind: BindingKind,
}

/// Each resource in binding order, with its name in the templates and the feature that needs it.
const RESOURCES: &[(Resource, &str, Option<Feature>)] = &[
    (Resource::View, "VIEW", None),
    (Resource::Records, "RECORDS", None),
    (Resource::Images, "IMAGES", None),
    (Resource::Sampler, "SAMPLER", None),
    (Resource::HdrImages, "HDR_IMAGES", Some(Feature::HdrImages)),
    (Resource::Clusters, "CLUSTERS", Some(Feature::Culling)),
    (Resource::Profiles, "PROFILES", Some(Feature::Profiles)),
    (Resource::ShadowMaps, "SHADOW_MAPS", Some(Feature::Shadows)),
    (Resource::ShadowSampler, "SHADOW_SAMPLER", Some(Feature::Shadows)),
];

pub(crate) fn has_bindings(feature: Feature) -> bool {
    RESOURCES.iter().any(|(.., owner)| *owner == Some(feature))
}

impl Config {
    /// The entries of gobo's bind group, in order.
    pub fn bindings(&self) -> Vec<Binding> {
        let numbered = self.resources().zip(0..);
        let binding = |((resource, _), index)| Binding {
            binding: self.first_binding().saturating_add(index),
            resource,
            kind: self.kind_of(resource),
        };
        numbered.map(binding).collect()
    }

    /// Refuses a host's global that lies in one of gobo's slots, naming both owners.
    #[doc(hidden)]
    pub fn check_slot(
        &self,
        name: &str,
        slot: naga::ResourceBinding,
        source: Source<'_>,
    ) -> Result<(), SourceError> {
        let ours = self.bindings();
        let is_owner =
            |entry: &&Binding| (self.group(), entry.binding) == (slot.group, slot.binding);
        let Some(owner) = ours.iter().find(is_owner) else { return Ok(()) };
        let tokens = tokenize(source.text);
        let declared = tokens.windows(3).find(|run| {
            matches!(run[0].text, "var" | ">") && run[1].text == name && run[2].text == ":"
        });
        let message = format!(
            "`{name}` and gobo's `{:?}` resource both use @group({}) @binding({})\n\
             gobo needs {} consecutive bindings: choose another group or first binding",
            owner.resource,
            slot.group,
            slot.binding,
            ours.len(),
        );
        let offset = declared.map_or(0, |run| run[1].start);
        Err(source.error(SourceErrorKind::BindingClash, offset, message))
    }

    pub(crate) fn resources(&self) -> impl Iterator<Item = (Resource, &'static str)> {
        let bound = self.features() | self.reserved;
        let used =
            RESOURCES.iter().filter(move |(.., feature)| feature.is_none_or(|it| bound.has(it)));
        used.map(|&(resource, name, _)| (resource, name))
    }

    #[doc(hidden)]
    pub fn kind_of(&self, resource: Resource) -> BindingKind {
        match resource {
            Resource::View if self.view_in_storage() => BindingKind::Storage,
            Resource::View => BindingKind::Uniform,
            Resource::Records if self.webgl2() => BindingKind::RowTexture,
            Resource::Clusters | Resource::Profiles if self.webgl2() => BindingKind::WordTexture,
            Resource::Records | Resource::Clusters | Resource::Profiles => BindingKind::Storage,
            Resource::Images => BindingKind::SrgbArray,
            Resource::HdrImages => BindingKind::FloatArray,
            Resource::Sampler => BindingKind::LinearSampler,
            Resource::ShadowMaps => BindingKind::DepthArray,
            Resource::ShadowSampler => BindingKind::ComparisonSampler,
        }
    }
}

impl BindingKind {
    /// The bytes in one texel, for the kinds that are textures.
    pub fn texel_bytes(self) -> Option<u32> {
        match self {
            Self::RowTexture => Some(16),
            Self::FloatArray => Some(8),
            Self::SrgbArray | Self::WordTexture | Self::DepthArray => Some(4),
            Self::Uniform | Self::Storage | Self::LinearSampler | Self::ComparisonSampler => None,
        }
    }
}
