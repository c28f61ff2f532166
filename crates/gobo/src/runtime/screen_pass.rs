//! What every pass over the host's colour and depth has in common.

use std::collections::HashMap;

use gobo_core::check::{below, require};
use gobo_core::passes::{ScreenInputs, screen_wgsl};
use gobo_core::{Config, Error, Features};
use gobo_math::FieldError;
use gobo_rig::Draw;

use super::pipeline::{self, FragmentSpec};
use super::{Gobo, Screen, layout, wgpu};
use crate::glam::UVec2;

/// The first pixel of a rectangle, and one past its last.
pub(super) type Pixels = (UVec2, UVec2);

/// The bind group of one view, and what it was made from.
#[derive(Clone, Debug)]
struct Bound {
    sources: (u64, wgpu::Texture, Option<wgpu::TextureView>),
    layout: wgpu::BindGroupLayout,
    group: wgpu::BindGroup,
    program_groups: Vec<wgpu::BindGroup>,
    /// The fragment stages that wgpu has accepted with all of these.
    rehearsed: Vec<FragmentSpec>,
}

#[derive(Clone, Debug)]
pub(super) struct ScreenPass {
    format: wgpu::TextureFormat,
    device: wgpu::Device,
    queue: wgpu::Queue,
    cache: Option<wgpu::PipelineCache>,
    is_gl: bool,
    /// Tells the `Gobo` that the pass was made for from any other.
    owner: wgpu::BindGroupLayout,
    wgsl: &'static str,
    /// Its group is the lowest that no program uses. It holds gobo's bindings, then the pass's own.
    config: Config,
    /// What its shaders have the code for.
    features: Features,
    nearest: wgpu::Sampler,
    program_layouts: Vec<(u32, wgpu::BindGroupLayout)>,
    bound: HashMap<usize, Bound>,
    /// A refusal is kept too, so that it does not cost a compilation in every frame.
    pipelines: HashMap<(FragmentSpec, ScreenInputs), Result<wgpu::RenderPipeline, String>>,
}

impl ScreenPass {
    /// `config` must bind what `gobo` does.
    pub fn new(
        gobo: &Gobo,
        config: &Config,
        format: wgpu::TextureFormat,
        wgsl: &'static str,
        program_layouts: &[(u32, &wgpu::BindGroupLayout)],
    ) -> Result<Self, Error> {
        let device = gobo.resources.device.clone();
        let flags = format.guaranteed_format_features(device.features());
        let blendable = flags.flags.contains(wgpu::TextureFormatFeatureFlags::BLENDABLE)
            && flags.allowed_usages.contains(wgpu::TextureUsages::RENDER_ATTACHMENT)
            && format.has_color_aspect();
        require(blendable, "format", format_args!("is {format:?}, which cannot be blended onto"))?;

        let indices = || program_layouts.iter().map(|(index, _)| *index);
        let group = (0..).find(|&group| indices().all(|taken| taken != group)).unwrap_or_default();
        let last = indices().fold(group, u32::max);
        below("the pass's last bind group", last, device.limits().max_bind_groups)?;
        Ok(Self {
            format,
            is_gl: device.adapter_info().backend == wgpu::Backend::Gl,
            owner: gobo.layout().clone(),
            wgsl,
            config: config.clone().with_group(group).with_first_binding(0),
            features: config.features(),
            queue: gobo.resources.queue.clone(),
            cache: None,
            nearest: device.create_sampler(&Default::default()),
            program_layouts: program_layouts
                .iter()
                .map(|&(index, layout)| (index, layout.clone()))
                .collect(),
            bound: HashMap::new(),
            pipelines: HashMap::new(),
            device,
        })
    }

    pub fn narrow_to(&mut self, features: Features) {
        let features = features & self.config.features();
        if std::mem::replace(&mut self.features, features) != features {
            self.pipelines.clear();
            self.bound.clear();
        }
    }

    /// [`prepare`](Self::prepare) for a draw, whose viewport must fit the targets.
    pub fn prepare_to_draw<'a>(
        &mut self,
        gobo: &'a Gobo,
        screen: &Screen<'_>,
    ) -> Result<(Pixels, &'a [Draw]), Error> {
        let (viewport, draws) = self.prepare(gobo, screen, None)?;
        require(viewport.1.cmple(screen.size()).all(), "viewport", "lies outside the targets")?;
        Ok((viewport, draws))
    }

    /// Checks and binds the targets, and returns the view's viewport and lights.
    /// `extra` is bound as `pass_input`.
    pub fn prepare<'a>(
        &mut self,
        gobo: &'a Gobo,
        screen: &Screen<'_>,
        extra: Option<&wgpu::TextureView>,
    ) -> Result<(Pixels, &'a [Draw]), Error> {
        require(
            *gobo.layout() == self.owner,
            "gobo",
            "is not the one that this pass was made for",
        )?;
        let (camera, draws) = gobo
            .rig
            .draws(screen.view)
            .ok_or_else(|| FieldError::new("view", "was not in the last upload"))?;
        let (origin, size) = camera.viewport();
        self.check(screen)?;
        self.cache.clone_from(&gobo.resources.pipeline_cache);
        self.narrow_to(self.features | gobo.features_in_use());

        let sources = (gobo.revision(), screen.depth.clone(), extra.cloned());
        let program_groups = || screen.program_groups.iter().map(|(_, group)| *group);
        let is_current =
            |bound: &Bound| bound.sources == sources && program_groups().eq(&bound.program_groups);
        if !self.bound.get(&screen.view).is_some_and(is_current) {
            let entries = gobo.bind_group_entries(screen.view, 0)?;
            let bind = || self.bind(gobo.layout_entries(0), entries, screen, extra);
            let (layout, group) = pipeline::catch(&self.device, bind).map_err(refused)?;
            let program_groups = program_groups().cloned().collect();
            let bound = Bound { sources, layout, group, program_groups, rehearsed: Vec::new() };
            self.bound.insert(screen.view, bound);
        }
        Ok(((origin, origin + size), draws))
    }

    /// The pipeline that blends `entry` onto the host's colour, leaving its alpha alone.
    pub fn blending(
        &mut self,
        screen: &Screen<'_>,
        entry: &'static str,
        factors: [wgpu::BlendFactor; 2],
    ) -> Result<wgpu::RenderPipeline, Error> {
        let blend = Some(pipeline::color_blend(factors));
        let samples = screen.color.texture().sample_count();
        self.pipeline(
            screen,
            screen.color,
            FragmentSpec { entry, format: self.format, blend, samples },
        )
    }

    /// The pipeline that draws `fragment` to `target`. `prepare` must have succeeded.
    ///
    /// wgpu finds a wrong bind group or view only when an encoder is finished, and then panics and
    /// loses the host's frame. So whatever is new is first tried on an encoder that is thrown away.
    pub fn pipeline(
        &mut self,
        screen: &Screen<'_>,
        target: &wgpu::TextureView,
        fragment: FragmentSpec,
    ) -> Result<wgpu::RenderPipeline, Error> {
        let key = (fragment, screen.inputs(fragment.samples, self.is_gl));
        if !self.pipelines.contains_key(&key) {
            self.pipelines.insert(key, self.build(key, &self.bound[&screen.view].layout));
        }
        let pipeline = self.pipelines[&key].clone().map_err(refused)?;
        if !self.bound[&screen.view].rehearsed.contains(&fragment) {
            let rehearse = || drop(self.rehearse(screen, target, &pipeline));
            pipeline::catch(&self.device, rehearse).map_err(refused)?;
            self.bound.entry(screen.view).and_modify(|bound| bound.rehearsed.push(fragment));
        }
        Ok(pipeline)
    }

    /// Has the driver finish a pipeline, by a draw that covers no pixel. Some wait for the first draw.
    pub fn warm_up(
        &self,
        screen: &Screen<'_>,
        target: &wgpu::TextureView,
        pipeline: &wgpu::RenderPipeline,
    ) {
        self.queue.submit([self.rehearse(screen, target, pipeline)]);
    }

    fn rehearse(
        &self,
        screen: &Screen<'_>,
        target: &wgpu::TextureView,
        pipeline: &wgpu::RenderPipeline,
    ) -> wgpu::CommandBuffer {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let mut pass = self.begin(&mut encoder, screen, target, false);
        cover(&mut pass, pipeline, 0, (UVec2::ZERO, UVec2::ZERO));
        drop(pass);
        encoder.finish()
    }

    /// Starts a render pass on `target` with the bind groups set. `prepare` must have succeeded.
    pub fn begin<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        screen: &Screen<'_>,
        target: &wgpu::TextureView,
        clear: bool,
    ) -> wgpu::RenderPass<'a> {
        let mut pass = pipeline::color_pass(encoder, target, clear);
        self.enter(&mut pass, screen);
        pass
    }

    /// Sets the bind groups on a pass that has begun. `prepare` must have succeeded.
    pub fn enter(&self, pass: &mut wgpu::RenderPass<'_>, screen: &Screen<'_>) {
        pass.set_bind_group(self.config.group(), &self.bound[&screen.view].group, &[]);
        for &(index, group) in screen.program_groups {
            pass.set_bind_group(index, group, &[]);
        }
    }

    fn check(&self, screen: &Screen<'_>) -> Result<(), Error> {
        screen.check_color(self.format)?;
        screen.check_depth(self.is_gl)?;
        let given = screen.program_groups.iter().map(|(index, _)| index);
        let wanted = self.program_layouts.iter().map(|(index, _)| index);
        require(
            given.eq(wanted),
            "program_groups",
            "must match the layouts that the pass was made with, in order",
        )
    }

    /// Adds the pass's own bindings to gobo's.
    fn bind(
        &self,
        mut types: Vec<wgpu::BindGroupLayoutEntry>,
        entries: Vec<wgpu::BindGroupEntry<'_>>,
        screen: &Screen<'_>,
        extra: Option<&wgpu::TextureView>,
    ) -> (wgpu::BindGroupLayout, wgpu::BindGroup) {
        use wgpu::BindingResource::{Sampler, TextureView};
        let (depth, dimension) = screen.depth_view(self.is_gl);
        let depth_type = pipeline::unfiltered_texture(dimension, screen.depth.sample_count() > 1);
        let sampler_type = wgpu::BindingType::Sampler(wgpu::SamplerBindingType::NonFiltering);
        let input_type = wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: true },
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let own = [
            (ScreenInputs::DEPTH, depth_type, TextureView(&depth)),
            (ScreenInputs::SAMPLER, sampler_type, Sampler(&self.nearest)),
        ];
        let extra = extra.map(|view| (ScreenInputs::PASS_INPUT, input_type, TextureView(view)));
        let mut entries = entries;
        for (binding, ty, resource) in own.into_iter().chain(extra) {
            types.push(layout::fragment_entry(binding, ty));
            entries.push(wgpu::BindGroupEntry { binding, resource });
        }
        let layout = pipeline::group_layout(&self.device, &types);
        let group = pipeline::group(&self.device, &layout, &entries);
        (layout, group)
    }

    fn build(
        &self,
        (fragment, inputs): (FragmentSpec, ScreenInputs),
        own_layout: &wgpu::BindGroupLayout,
    ) -> Result<wgpu::RenderPipeline, String> {
        let own_group = self.config.group();
        let layouts = self.program_layouts.iter().map(|(index, layout)| (*index, layout));
        let mut groups = Vec::new();
        for (index, layout) in layouts.chain([(own_group, own_layout)]) {
            groups.resize(groups.len().max(index as usize + 1), None);
            groups[index as usize] = Some(layout);
        }
        let config = self.config.clone().narrowed_to(self.features);
        let wgsl = screen_wgsl(&config, inputs, self.wgsl).map_err(|error| error.to_string())?;
        let device = (&self.device, self.cache.as_ref());
        pipeline::catch(&self.device, || pipeline::covering(device, &wgsl, &groups, fragment))
    }
}

/// Covers a rectangle on behalf of one light.
pub(super) fn cover(
    pass: &mut wgpu::RenderPass<'_>,
    pipeline: &wgpu::RenderPipeline,
    light: u32,
    pixels: Pixels,
) {
    cover_instance(pass, pipeline, (light, 0), pixels);
}

/// The same with a second number for the shader.
pub(super) fn cover_instance(
    pass: &mut wgpu::RenderPass<'_>,
    pipeline: &wgpu::RenderPipeline,
    (light, instance): (u32, u32),
    (first, end): Pixels,
) {
    let size = end.saturating_sub(first);
    pass.set_pipeline(pipeline);
    pass.set_scissor_rect(first.x, first.y, size.x, size.y);
    // `cover` in `screen_common.wgsl` reads the light from the vertex index.
    pass.draw(4 * light..4 * light + 3, instance..instance + 1);
}

/// Where a light may show in the target, given the viewport's corner.
pub(super) fn pixels_of(draw: &Draw, origin: UVec2) -> Pixels {
    (origin + draw.pixels.0, origin + draw.pixels.1)
}

fn refused(cause: String) -> Error {
    Error::Device { what: "a screen pass", cause }
}
