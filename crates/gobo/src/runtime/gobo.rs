//! The type that a host holds: its bind group and its uploads.

use gobo_core::check::below;
use gobo_core::{Config, Error, Feature, Features, Resource};
use gobo_rig::{Camera, Rig};

use super::resources::Resources;
use super::shadow_pass::ShadowPass;
use super::video_levels::Videos;
use super::{adapter, layout, wgpu};
use crate::glam::Mat4;

/// Lights, their images, and the bind group through which shaders read them.
///
/// Change lights at any time, call [`upload`](Self::upload) once before you draw, and set
/// [`bind_group`](Self::bind_group) on your pass. No change needs a new pipeline, and a
/// refused call changes nothing.
///
/// ```no_run
/// # use wgpu30 as wgpu;
/// // `gobo::wgpu31` has the same items.
/// use gobo::{Camera, Config, Image, Patch, Spot, wgpu30::Gobo};
///
/// # fn host(device: &wgpu::Device, queue: &wgpu::Queue, pass: &mut wgpu::RenderPass,
/// #     camera: Camera, material: &str) -> Result<(), gobo::Error> {
/// let mut gobo = Gobo::new(device, queue, Config::new())?;
/// let leaves = gobo.add_image(&Image::open("leaves.png")?)?;
/// let lamp = gobo.add_spot(Spot::looking_at([0.0, 3.0, 0.0], [0.0, 0.0, -2.0]).with_cookie(leaves))?;
///
/// // Make your pipeline from `lit.wgsl`, with `gobo.layout()` at `lit.group`.
/// let lit = Patch::new().apply(gobo.config(), "floor.wgsl", material)?;
///
/// // Each frame:
/// gobo.set_spot(lamp, gobo.spot(lamp)?.with_intensity(250.0))?;
/// gobo.upload(&camera)?;
/// pass.set_bind_group(lit.group, gobo.bind_group(), &[]);
/// # Ok(()) }
/// ```
#[derive(Debug)]
pub struct Gobo {
    pub(super) rig: Rig,
    pub(super) resources: Resources,
    pub(super) videos: Videos,
    pub(super) shadows: ShadowPass,
    /// How many cameras the last upload had.
    views: usize,
}

impl Gobo {
    /// An empty set of lights.
    ///
    /// The config is fitted to the device: tables move to textures where there are no storage
    /// buffers, and layers and shadow maps keep to its limits. Make shaders from [`config`](Self::config).
    ///
    /// # Errors
    /// If the config is [not valid](Config::validate), or its group or bindings are past the device's limits.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue, config: Config) -> Result<Self, Error> {
        let rig = Rig::new(layout::fit_config(config, &device.limits())?)?;
        adapter::warn_of_faults(&device.adapter_info());
        let mut gobo = Self {
            resources: Resources::new(device, queue, rig.config()),
            rig,
            videos: Default::default(),
            shadows: ShadowPass::new(device),
            views: 0,
        };
        let placeholder = Camera::new(Mat4::IDENTITY, Mat4::IDENTITY, [1, 1]);
        gobo.upload(&placeholder.with_reversed_depth(false))?;
        gobo.rig.take_shadow_maps(); // so that this upload does not pass for the host's first
        Ok(gobo)
    }

    /// The config as fitted to the device.
    pub fn config(&self) -> &Config {
        self.rig.config()
    }

    /// The features that the lights, the haze and the last cameras need now.
    ///
    /// After an upload this looks at no light, so a host can compare it with what its shaders
    /// have in every frame. A light that is dark or out of view counts too.
    pub fn features_in_use(&self) -> Features {
        self.rig.features_in_use()
    }

    /// The config [narrowed](Config::narrowed_to) to the [features in use](Self::features_in_use).
    ///
    /// Shaders made from it are smaller and faster, and fit the same bind group. Make them again
    /// when the lights need a feature that they lack.
    pub fn config_in_use(&self) -> Config {
        self.rig.config_in_use()
    }

    /// The cache for the pipelines that gobo and its passes build from now on. Default: none.
    pub fn set_pipeline_cache(&mut self, cache: impl Into<Option<wgpu::PipelineCache>>) {
        self.resources.pipeline_cache = cache.into();
    }

    /// Builds the pipelines for shadows and video now, which would otherwise wait for their first use.
    ///
    /// Each screen pass has a `compile` of its own.
    pub fn compile(&mut self) {
        if self.config().has(Feature::Shadows) {
            self.shadows.compile(&self.resources);
        }
        for binding in self.config().bindings() {
            if let Resource::Images | Resource::HdrImages = binding.resource {
                self.videos
                    .compile(&self.resources, self.resources.array(binding.resource).spec.format);
            }
        }
    }

    /// The layout of the bind group. It never changes.
    pub fn layout(&self) -> &wgpu::BindGroupLayout {
        &self.resources.layout
    }

    /// Sends every change to the GPU. When nothing changed, it does nothing.
    ///
    /// The data takes effect at your next `Queue::submit`, so upload once per submission.
    ///
    /// # Errors
    /// [`Error::Field`] if the camera is [not valid](Camera::validate), and [`Error::FeatureOff`] if
    /// it has haze and the config has none.
    pub fn upload(&mut self, camera: &Camera) -> Result<(), Error> {
        self.upload_views(std::slice::from_ref(camera))
    }

    /// Uploads the lights once for several cameras, such as two eyes. A view is a camera's index.
    ///
    /// # Errors
    /// As for [`upload`](Self::upload), and if there is no camera or more than `Rig::MAX_VIEWS`.
    pub fn upload_views(&mut self, cameras: &[Camera]) -> Result<(), Error> {
        self.rig.pack(cameras, |upload| self.resources.apply(upload))?;
        self.resources.rebind();
        self.views = cameras.len();
        Ok(())
    }

    /// The bind group of the first view. Ask for it after each upload, since growth replaces it.
    pub fn bind_group(&self) -> &wgpu::BindGroup {
        &self.resources.bind_groups[0]
    }

    /// The bind group of one of the views in the last upload.
    ///
    /// # Errors
    /// [`Error::TooLarge`] if that upload had no such view.
    pub fn view_bind_group(&self, view: usize) -> Result<&wgpu::BindGroup, Error> {
        below("`view`", view as u64, self.views as u64)?;
        Ok(&self.resources.bind_groups[view])
    }

    /// gobo's layout entries numbered from `first_binding`, to add to a group of your own.
    pub fn layout_entries(&self, first_binding: u32) -> Vec<wgpu::BindGroupLayoutEntry> {
        layout::entries(&self.config().clone().with_first_binding(first_binding))
    }

    /// The resources that go with [`layout_entries`](Self::layout_entries), for one view.
    ///
    /// Make your group again whenever [`revision`](Self::revision) changes.
    ///
    /// # Errors
    /// [`Error::TooLarge`] if the last upload had no such view.
    pub fn bind_group_entries(
        &self,
        view: usize,
        first_binding: u32,
    ) -> Result<Vec<wgpu::BindGroupEntry<'_>>, Error> {
        self.view_bind_group(view)?;
        let mut entries = self.resources.entries(view);
        for (entry, index) in entries.iter_mut().zip(0..) {
            entry.binding = first_binding.saturating_add(index);
        }
        Ok(entries)
    }

    /// A number that changes whenever a GPU resource, and so the bind group, is replaced.
    pub fn revision(&self) -> u64 {
        self.resources.revision
    }

    /// The GPU memory that the image arrays take, as of the last upload.
    pub fn image_bytes(&self) -> u64 {
        self.resources.bytes_of(&[Resource::Images, Resource::HdrImages])
    }
}
