//! The public face of the crate: the lights and images of a scene, on the CPU.

mod assets;
mod lights;
mod pack;
mod shadows;
mod view_block;

use std::fmt;

use gobo_core::{Config, Feature, Features};
use gobo_math::Haze;

use crate::Result;
use crate::atlas::ImageAtlas;
use crate::cull::Culler;
use crate::list::List;
use crate::moves::Moves;
use crate::profiles::ProfileTable;
use crate::shadow::{Schedule, ShadowAtlas};
use crate::view::{Lists, View};
use crate::warnings::Warnings;

/// Lights and their images, held by handle and packed into bytes for the shaders.
///
/// It is what a `Gobo` holds, without wgpu: use it with any other graphics API. Every method checks
/// its input first, so a refused call leaves the rig as it was.
///
/// ```
/// # use {gobo_core::Config, gobo_math::{Spot, glam::Mat4}, gobo_rig::{Camera, Rig, Upload}};
/// let mut rig = Rig::new(Config::new())?;
/// let lamp = rig.add_spot(Spot::looking_at([0.0, 3.0, 0.0], [0.0, 0.0, -2.0]))?;
/// rig.set_spot(lamp, rig.spot(lamp)?.with_color([1.0, 0.5, 0.2]))?;
///
/// let camera = Camera::new(Mat4::IDENTITY, Mat4::IDENTITY, [1280, 720]);
/// rig.pack(&[camera], |upload| match upload {
///     Upload::Bytes { resource, bytes, .. } => println!("write {} bytes to {resource:?}", bytes.len()),
///     other => println!("{other:?}"),
/// })?;
/// # Ok::<(), gobo_core::Error>(())
/// ```
pub struct Rig {
    config: Config,
    lists: Lists,
    /// Whether the records must be packed again.
    lights_changed: bool,
    /// Those of the lights as they were last packed.
    packed_features: Features,
    /// Whether more than a colour changed, which a view might draw by.
    draws_changed: bool,
    moves: Moves,
    images: ImageAtlas,
    profiles: ProfileTable,
    profiles_changed: bool,
    haze: Haze,
    shadows: ShadowAtlas,
    schedule: Schedule,
    views: Vec<View>,
    culler: Culler,
    warnings: Warnings,
    /// Reused for every upload, so that a steady frame allocates nothing.
    scratch: Vec<u32>,
}

impl Rig {
    /// An empty rig, for shaders made from the same `config`.
    ///
    /// # Errors
    /// If the config is [not valid](Config::validate).
    pub fn new(config: Config) -> Result<Self> {
        config.validate()?;
        let config = config.widened();
        Ok(Self {
            lists: ["spot", "projector"].map(List::new),
            lights_changed: true,
            packed_features: Features::default(),
            draws_changed: false,
            moves: Moves::default(),
            images: ImageAtlas::new(&config),
            profiles: ProfileTable::new(),
            profiles_changed: config.has(Feature::Profiles),
            haze: Haze::default(),
            shadows: ShadowAtlas::new(&config),
            schedule: Schedule::default(),
            views: Vec::new(),
            culler: Culler::default(),
            warnings: Warnings::default(),
            scratch: Vec::new(),
            config,
        })
    }

    /// The config that the rig was made with.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// The features that the lights, the haze and the last cameras need now.
    ///
    /// A light that is dark or out of view counts too. After a [`pack`](Self::pack) this looks at no light, so it suits every frame.
    pub fn features_in_use(&self) -> Features {
        let lights = if self.lights_changed { self.light_features() } else { self.packed_features };
        let cameras = self.views.iter().filter_map(|view| view.camera);
        let mut hazes = cameras.map(|camera| camera.haze_in(self.haze)).chain([self.haze]);
        let is_hazy = hazes.any(|haze| haze.density > 0.0);
        (if is_hazy { lights.with(Feature::Haze) } else { lights }) & self.config.features()
    }

    /// The config [narrowed](Config::narrowed_to) to the [features in use](Self::features_in_use), to make shaders from.
    pub fn config_in_use(&self) -> Config {
        self.config.clone().narrowed_to(self.features_in_use())
    }

    /// The haze. Default: none.
    pub fn haze(&self) -> Haze {
        self.haze
    }

    /// Fills the scene with haze, which dims each spot on its way and which a beam pass shows.
    ///
    /// # Errors
    /// If a value is out of range, or the density is over 0 without [`Feature::Haze`].
    pub fn set_haze(&mut self, haze: Haze) -> Result<()> {
        let haze = haze.sanitized()?;
        if haze.density > 0.0 {
            self.config.need(Feature::Haze, "`haze`")?;
        }
        if std::mem::replace(&mut self.haze, haze) != haze {
            self.invalidate_views();
        }
        Ok(())
    }

    fn light_features(&self) -> Features {
        let lights = self.lists.iter().flat_map(|list| &list.items);
        lights.fold(Features::default(), |all, light| all | light.features)
    }

    fn invalidate_views(&mut self) {
        self.views.iter_mut().for_each(|view| view.stale = true);
    }
}

impl fmt::Debug for Rig {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [spots, projectors] = self.lists.each_ref().map(|list| list.items.len());
        f.debug_struct("Rig")
            .field("config", &self.config)
            .field("projectors", &projectors)
            .field("spots", &spots)
            .finish_non_exhaustive()
    }
}
