//! The choices that are fixed for the life of a pipeline.

use glam::Vec3;
use gobo_math::World;

use crate::bindings::has_bindings;
use crate::check::{at_most, require};
use crate::record::{AtlasPlace, Record};
use crate::{Error, Feature, Features, Program, Result};

const DEFAULT_GROUP: u32 = 1;
const DEFAULT_FEATURES: &[Feature] = &[
    Feature::HdrImages,
    Feature::Culling,
    Feature::Projectors,
    Feature::Optics,
    Feature::Profiles,
    Feature::ProjectorLights,
    Feature::OmniCookies,
    Feature::Layers,
];

/// wgpu allows 8 bind groups on some devices, and WebGPU 1,000 bindings in each.
const MAX_GROUP: u32 = 7;
const MAX_BINDING: u32 = 999;

const MAX_LAYER_SIZE: u32 = AtlasPlace::LAYOUT.bit_field("x").count();
const MAX_LAYERS: u32 = AtlasPlace::LAYOUT.bit_field("layer").count();

/// The least that WebGL2 allows for a texture's side.
const SHADOW_LAYER_SIZE: u32 = 2048;

/// In bytes. Many drivers allocate no more than 2 GiB at once.
const IMAGE_BUDGET: u32 = 1920 << 20;
const SHADOW_BUDGET: u32 = 512 << 20;

/// What the shaders and the lights' data must agree on. Nothing here changes when a light does.
///
/// ```
/// # use gobo_core as gobo;
/// use gobo::{Config, Feature};
///
/// let config = Config::new().with_group(2).with_anisotropy(8).without(Feature::HdrImages);
/// assert!(config.wgsl()?.contains("@group(2)"));
/// # Ok::<(), gobo::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Config {
    pub(crate) group: Option<u32>,
    pub(crate) first_binding: Option<u32>,
    pub(crate) anisotropy: u32,
    pub(crate) programs: Vec<Program>,
    features: Features,
    /// The features that were narrowed away, but whose bindings keep their places.
    pub(crate) reserved: Features,
    webgl2: bool,
    view_in_storage: bool,
    layer_size: u32,
    max_layers: Option<u32>,
    max_shadow_layers: Option<u32>,
    max_shadow_resolution: u32,
    max_texture_size: u32,
    world: World,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            group: None,
            first_binding: None,
            anisotropy: 1,
            programs: Vec::new(),
            features: DEFAULT_FEATURES.iter().copied().collect(),
            reserved: Features::default(),
            webgl2: false,
            view_in_storage: false,
            layer_size: 2048,
            max_layers: None,
            max_shadow_layers: None,
            max_shadow_resolution: MAX_LAYER_SIZE,
            max_texture_size: 0,
            world: World::default(),
        }
    }
}

impl Config {
    /// The defaults that each method states.
    pub fn new() -> Self {
        Self::default()
    }

    /// The bind group that gobo uses. Default: 1, or for a patch the material's first free group.
    pub fn with_group(self, group: u32) -> Self {
        Self { group: Some(group), ..self }
    }

    /// The first of gobo's consecutive bindings. Default: 0, unless a patch has to share group 3.
    pub fn with_first_binding(self, first_binding: u32) -> Self {
        Self { first_binding: Some(first_binding), ..self }
    }

    /// Switches a feature on.
    pub fn with(self, feature: Feature) -> Self {
        Self {
            features: self.features.with(feature),
            reserved: self.reserved.without(feature),
            ..self
        }
    }

    /// Switches a feature off.
    ///
    /// Without [`Feature::Projectors`], the programs that were added before this call are dropped.
    pub fn without(mut self, feature: Feature) -> Self {
        self.programs.retain(|_| feature != Feature::Projectors);
        Self {
            features: self.features.without(feature),
            reserved: self.reserved.without(feature),
            ..self
        }
    }

    /// A config for shaders that have the code of only these features, and still fit this one's bind group.
    ///
    /// [`Feature::Culling`] and [`Feature::Layers`] stay as they are, since they matter with any light.
    /// Make the lights from the whole config: a rig switches on again each feature whose binding is kept.
    ///
    /// ```
    /// # use gobo_core as gobo;
    /// use gobo::{Config, Feature, Features};
    ///
    /// let full = Config::new().with(Feature::Shadows);
    /// let lean = full.clone().narrowed_to(Features::default().with(Feature::Shadows));
    /// assert!(lean.has(Feature::Shadows) && !lean.has(Feature::Profiles));
    /// assert_eq!(lean.bindings(), full.bindings());
    /// assert!(lean.without(Feature::Profiles).bindings().len() < full.bindings().len());
    /// ```
    pub fn narrowed_to(self, features: Features) -> Self {
        let kept = features.with(Feature::Culling).with(Feature::Layers);
        let dropped = Feature::ALL.into_iter().filter(|&it| self.has(it) && !kept.has(it));
        let bound = dropped.clone().filter(|&feature| has_bindings(feature));
        let reserved = self.reserved | bound.collect();
        Self { reserved, ..dropped.fold(self.clone(), Self::without) }
    }

    /// The same with a feature for each of its bindings, as a rig needs.
    #[doc(hidden)]
    pub fn widened(self) -> Self {
        Self { features: self.features | self.reserved, reserved: Features::default(), ..self }
    }

    /// The host's handedness and up axis. Default: right-handed, with Y up.
    ///
    /// It applies to the lights as they are set, so one shader serves every world.
    pub fn with_world(self, world: World) -> Self {
        Self { world, ..self }
    }

    /// Keeps tables in textures, for devices with no storage buffers. Default: off.
    pub fn with_webgl2(self, webgl2: bool) -> Self {
        Self { webgl2, ..self }
    }

    /// Keeps the camera in a storage buffer, in place of gobo's one uniform buffer. Default: off.
    ///
    /// Use it to share a bind group with binding arrays, beside which wgpu allows no uniform buffer.
    /// Mesa 22's lavapipe then gets `gobo_fragment_surface` wrong along the edges of triangles.
    #[doc(alias = "bindless")]
    pub fn with_view_in_storage(self, view_in_storage: bool) -> Self {
        Self { view_in_storage, ..self }
    }

    /// The most samples taken along a slanted footprint, from 1 to 16. Default: 1, trilinear.
    pub fn with_anisotropy(self, anisotropy: u32) -> Self {
        Self { anisotropy, ..self }
    }

    /// The side of a layer of images: a power of two from 16 to 4096. Default: 2048.
    ///
    /// A larger image is scaled down to fit.
    pub fn with_layer_size(self, layer_size: u32) -> Self {
        Self { layer_size, ..self }
    }

    /// The most layers that the 8-bit array may grow to, from 2 to 256. The HDR array, whose texels
    /// are twice the size, gets half. Default: as many as fit in 1,920 MiB.
    pub fn with_max_layers(self, max_layers: u32) -> Self {
        Self { max_layers: Some(max_layers), ..self }
    }

    /// The shadow budget: the most layers that the maps may grow to, from 2 to 256.
    ///
    /// A layer counts as 2048 px a side, or as 4096 if that is the [layer size](Self::with_layer_size).
    /// Default: as many as fit in 512 MiB, which holds 128 maps of 1024 px.
    pub fn with_max_shadow_layers(self, max_shadow_layers: u32) -> Self {
        Self { max_shadow_layers: Some(max_shadow_layers), ..self }
    }

    /// The largest shadow map that the device can hold: a power of two from 64 to 4096. Default: 4096.
    pub fn with_max_shadow_resolution(self, max_shadow_resolution: u32) -> Self {
        Self { max_shadow_resolution, ..self }
    }

    /// The longest side that the device allows a texture. Default: the layer size.
    /// `Gobo::new` replaces it with its device's limit. A value below the layer size counts as that size,
    /// so for a smaller device, lower [`with_layer_size`](Self::with_layer_size).
    ///
    /// If it is 4096 or more, layers of 2048 px may stretch, so that images leave smaller gaps. They take no
    /// more memory than [`with_max_layers`](Self::with_max_layers) allows, and stay whole if that is lowered.
    pub fn with_max_texture_size(self, max_texture_size: u32) -> Self {
        Self { max_texture_size, ..self }
    }

    /// See [`with_group`](Self::with_group).
    pub fn group(&self) -> u32 {
        self.group.unwrap_or(DEFAULT_GROUP)
    }

    /// See [`with_first_binding`](Self::with_first_binding).
    pub fn first_binding(&self) -> u32 {
        self.first_binding.unwrap_or(0)
    }

    /// Whether a feature is on.
    pub fn has(&self, feature: Feature) -> bool {
        self.features.has(feature)
    }

    /// The features that are on.
    pub fn features(&self) -> Features {
        self.features
    }

    /// See [`with_world`](Self::with_world).
    pub fn world(&self) -> World {
        self.world
    }

    /// See [`with_webgl2`](Self::with_webgl2).
    pub fn webgl2(&self) -> bool {
        self.webgl2
    }

    /// See [`with_view_in_storage`](Self::with_view_in_storage).
    pub fn view_in_storage(&self) -> bool {
        self.view_in_storage
    }

    /// See [`with_layer_size`](Self::with_layer_size).
    pub fn layer_size(&self) -> u32 {
        self.layer_size
    }

    /// See [`with_max_layers`](Self::with_max_layers).
    pub fn max_layers(&self) -> u32 {
        self.max_layers.unwrap_or(layers_within(IMAGE_BUDGET, self.layer_size))
    }

    /// See [`with_max_shadow_layers`](Self::with_max_shadow_layers).
    pub fn max_shadow_layers(&self) -> u32 {
        self.max_shadow_layers.unwrap_or(layers_within(SHADOW_BUDGET, self.shadow_layer_size()))
    }

    /// See [`with_max_shadow_resolution`](Self::with_max_shadow_resolution).
    pub fn max_shadow_resolution(&self) -> u32 {
        self.max_shadow_resolution
    }

    /// See [`with_max_texture_size`](Self::with_max_texture_size).
    pub fn max_texture_size(&self) -> u32 {
        self.max_texture_size.max(self.layer_size)
    }

    /// How far a layer of images may stretch, or `None` if the layers allowed do not fill the default budget.
    #[doc(hidden)]
    pub fn layer_reach(&self) -> Option<u32> {
        let bytes = 4 * u64::from(self.max_layers()) * u64::from(self.layer_size).pow(2);
        let reach = MAX_LAYER_SIZE.min(1 << self.max_texture_size().ilog2());
        (bytes >= IMAGE_BUDGET.into()).then_some(reach)
    }

    /// Whether the group was set, or is left for a patch to choose.
    #[doc(hidden)]
    pub fn has_group(&self) -> bool {
        self.group.is_some()
    }

    /// The same for the first binding.
    #[doc(hidden)]
    pub fn has_first_binding(&self) -> bool {
        self.first_binding.is_some()
    }

    /// The side of the layers that the shadow budget counts.
    #[doc(hidden)]
    pub fn shadow_layer_size(&self) -> u32 {
        self.layer_size.max(SHADOW_LAYER_SIZE).min(self.max_shadow_resolution)
    }

    /// Checks every setting. Whatever takes a config calls this.
    ///
    /// # Errors
    /// [`Error::Field`] or [`Error::TooLarge`], for the first setting that is out of range.
    pub fn validate(&self) -> Result<()> {
        at_most("`group`", self.group().into(), MAX_GROUP.into())?;
        let last_start = MAX_BINDING + 1 - self.resources().count() as u32;
        at_most("`first_binding`", self.first_binding().into(), last_start.into())?;
        require((1..=16).contains(&self.anisotropy), "anisotropy", "must be from 1 to 16")?;
        for (field, layers) in
            [("max_layers", self.max_layers()), ("max_shadow_layers", self.max_shadow_layers())]
        {
            require((2..=MAX_LAYERS).contains(&layers), field, "must be from 2 to 256")?;
        }
        let is_side =
            |side: u32, least| side.is_power_of_two() && (least..=MAX_LAYER_SIZE).contains(&side);
        require(
            is_side(self.layer_size, 16),
            "layer_size",
            "must be a power of two from 16 to 4096",
        )?;
        require(
            is_side(self.max_shadow_resolution, 64),
            "max_shadow_resolution",
            "must be a power of two from 64 to 4096",
        )?;
        let up = self.world.up;
        require(
            up.is_finite() && up != Vec3::ZERO,
            "up",
            "of the world must be finite and not zero",
        )
    }

    /// Refuses `what` unless `feature` is on.
    #[doc(hidden)]
    pub fn need(&self, feature: Feature, what: &'static str) -> Result<()> {
        if self.has(feature) { Ok(()) } else { Err(Error::FeatureOff { what, feature }) }
    }
}

fn layers_within(bytes: u32, side: u32) -> u32 {
    (bytes / 4 / side.saturating_pow(2).max(1)).clamp(2, MAX_LAYERS)
}
