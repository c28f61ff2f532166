//! What every pass over the host's colour and depth has in common.

use std::collections::HashMap;

use gobo_math::FieldError;
use gobo_shader::{Config, Draw, Error};

use super::pipeline::{self, require};
use super::{Gobo, layout, wgpu};
use crate::glam::UVec2;

/// The host's targets for one run of a screen pass.
///
/// The depth texture needs `TEXTURE_BINDING` and the colour target's size. Its far plane is
/// taken for the sky. It may be multisampled, except on GL, with the colour target either
/// multisampled alike or resolved.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Screen<'a> {
    pub(super) color: &'a wgpu::TextureView,
    depth: &'a wgpu::Texture,
    pub(super) view: usize,
    program_groups: &'a [(u32, &'a wgpu::BindGroup)],
}

impl<'a> Screen<'a> {
    /// The targets that the first view was drawn into.
    pub fn new(color: &'a wgpu::TextureView, depth: &'a wgpu::Texture) -> Self {
        Self { color, depth, view: 0, program_groups: &[] }
    }

    /// Chooses another of the last upload's views.
    pub fn with_view(self, view: usize) -> Self {
        Self { view, ..self }
    }

    /// The bind groups that custom programs use, each with its index.
    pub fn with_program_groups(self, program_groups: &'a [(u32, &'a wgpu::BindGroup)]) -> Self {
        Self { program_groups, ..self }
    }

    pub(super) fn size(&self) -> UVec2 {
        UVec2::new(self.depth.width(), self.depth.height())
    }
}

/// A fragment entry point, and what it draws to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Stage {
    pub entry: &'static str,
    pub format: wgpu::TextureFormat,
    pub blend: Option<wgpu::BlendState>,
    pub samples: u32,
}

/// The bind group of one view, and what it was made from.
#[derive(Clone, Debug)]
struct Bound {
    sources: (u64, wgpu::Texture, Option<wgpu::TextureView>),
    layout: wgpu::BindGroupLayout,
    group: wgpu::BindGroup,
}

#[derive(Clone, Debug)]
pub(super) struct ScreenPass {
    pub format: wgpu::TextureFormat,
    device: wgpu::Device,
    /// Tells the `Gobo` that the pass was made for from any other.
    owner: wgpu::BindGroupLayout,
    wgsl: String,
    /// The lowest group that no program uses. It holds gobo's bindings, then the pass's own two.
    group: u32,
    program_layouts: Vec<(u32, wgpu::BindGroupLayout)>,
    bound: HashMap<usize, Bound>,
    /// By stage, and by whether depth is multisampled.
    pipelines: HashMap<(Stage, bool), wgpu::RenderPipeline>,
}

impl ScreenPass {
    /// `config` must bind what `gobo` does.
    pub fn new(
        gobo: &Gobo,
        config: &Config,
        format: wgpu::TextureFormat,
        wgsl: &str,
        program_layouts: &[(u32, &wgpu::BindGroupLayout)],
    ) -> Result<Self, Error> {
        let device = gobo.resources.device.clone();
        let flags = format.guaranteed_format_features(device.features());
        let blendable = flags.flags.contains(wgpu::TextureFormatFeatureFlags::BLENDABLE)
            && flags.allowed_usages.contains(wgpu::TextureUsages::RENDER_ATTACHMENT)
            && format.has_color_aspect();
        require(blendable, "format", || format!("is {format:?}, which cannot be blended onto"))?;

        let used = config.program_groups();
        let is_free = |group: &u32| {
            !used.contains(group) && program_layouts.iter().all(|(taken, _)| taken != group)
        };
        let group = (0..).find(is_free).unwrap_or_default();
        let last = program_layouts.iter().map(|(index, _)| *index).fold(group, u32::max);
        layout::below("the pass's last bind group", last, device.limits().max_bind_groups)?;
        let library = config.clone().with_group(group).with_first_binding(0).wgsl()?;
        Ok(Self {
            format,
            device,
            owner: gobo.layout().clone(),
            wgsl: [gobo_wgsl::SCREEN_PASS, wgsl, &library].concat(),
            group,
            program_layouts: program_layouts
                .iter()
                .map(|&(index, layout)| (index, layout.clone()))
                .collect(),
            bound: HashMap::new(),
            pipelines: HashMap::new(),
        })
    }

    /// Checks the targets, and returns the view's viewport and lights. `extra` is bound as `pass_input`.
    pub fn prepare<'a>(
        &mut self,
        gobo: &'a Gobo,
        screen: &Screen<'_>,
        extra: Option<&wgpu::TextureView>,
    ) -> Result<((UVec2, UVec2), &'a [Draw]), Error> {
        require(*gobo.layout() == self.owner, "gobo", || {
            "is not the one that this pass was made for".into()
        })?;
        let (camera, draws) = gobo
            .rig
            .draws(screen.view)
            .ok_or_else(|| FieldError::new("view", "was not in the last upload"))?;
        self.check(screen, camera.viewport())?;
        let sources = (gobo.revision(), screen.depth.clone(), extra.cloned());
        if self.bound.get(&screen.view).is_none_or(|bound| bound.sources != sources) {
            let (layout, group) = self.bind(gobo, screen, extra)?;
            self.bound.insert(screen.view, Bound { sources, layout, group });
        }
        Ok((camera.viewport(), draws))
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
        pass.set_bind_group(self.group, &self.bound[&screen.view].group, &[]);
        for &(index, group) in screen.program_groups {
            pass.set_bind_group(index, group, &[]);
        }
        pass
    }

    /// Covers the pixels from `first` up to `end` on behalf of one light.
    pub fn cover(
        &mut self,
        pass: &mut wgpu::RenderPass<'_>,
        screen: &Screen<'_>,
        stage: Stage,
        light: u32,
        (first, end): (UVec2, UVec2),
    ) {
        let key = (stage, screen.depth.sample_count() > 1);
        if !self.pipelines.contains_key(&key) {
            self.pipelines.insert(key, self.build(key, &self.bound[&screen.view].layout));
        }
        let size = end.saturating_sub(first);
        pass.set_pipeline(&self.pipelines[&key]);
        pass.set_scissor_rect(first.x, first.y, size.x, size.y);
        pass.draw(4 * light..4 * light + 3, 0..1);
    }

    /// A stage that blends onto the host's colour, leaving its alpha alone.
    pub fn stage(
        &self,
        screen: &Screen<'_>,
        entry: &'static str,
        factors: [wgpu::BlendFactor; 2],
    ) -> Stage {
        Stage {
            entry,
            format: self.format,
            blend: Some(pipeline::color_blend(factors)),
            samples: screen.color.texture().sample_count(),
        }
    }

    fn check(&self, screen: &Screen<'_>, (origin, size): (UVec2, UVec2)) -> Result<(), Error> {
        use wgpu::TextureUsages as Usage;
        let (color, depth) = (screen.color.texture(), screen.depth);
        let same_format = color.format().remove_srgb_suffix() == self.format.remove_srgb_suffix();
        require(same_format, "color", || {
            format!("is {:?}, but the pass is for {:?}", color.format(), self.format)
        })?;
        require(color.usage().contains(Usage::RENDER_ATTACHMENT), "color", || {
            "lacks RENDER_ATTACHMENT".into()
        })?;
        require(depth.format().has_depth_aspect(), "depth", || {
            format!("is {:?}, which has no depth", depth.format())
        })?;
        require(depth.usage().contains(Usage::TEXTURE_BINDING), "depth", || {
            "lacks TEXTURE_BINDING".into()
        })?;
        require(screen.size() == UVec2::new(color.width(), color.height()), "depth", || {
            "differs in size from `color`".into()
        })?;
        require([1, depth.sample_count()].contains(&color.sample_count()), "color", || {
            "differs in sample count from `depth`".into()
        })?;
        let readable =
            depth.sample_count() == 1 || self.device.adapter_info().backend != wgpu::Backend::Gl;
        require(readable, "depth", || "is multisampled, which GL cannot read".into())?;
        require((origin + size).cmple(screen.size()).all(), "viewport", || {
            "lies outside the targets".into()
        })?;

        let (given, wanted) = (
            screen.program_groups.iter().map(|(index, _)| index),
            self.program_layouts.iter().map(|(index, _)| index),
        );
        require(given.eq(wanted), "program_groups", || {
            "must match the layouts that the pass was made with, in order".into()
        })
    }

    fn bind(
        &self,
        gobo: &Gobo,
        screen: &Screen<'_>,
        extra: Option<&wgpu::TextureView>,
    ) -> Result<(wgpu::BindGroupLayout, wgpu::BindGroup), Error> {
        let depth = screen.depth.create_view(&wgpu::TextureViewDescriptor {
            dimension: Some(wgpu::TextureViewDimension::D2),
            aspect: wgpu::TextureAspect::DepthOnly,
            base_array_layer: if screen.depth.depth_or_array_layers() > screen.view as u32 {
                screen.view as u32
            } else {
                0
            },
            ..Default::default()
        });
        let (mut types, mut entries) =
            (gobo.layout_entries(0), gobo.bind_group_entries(screen.view, 0)?);
        for (view, binding) in std::iter::once(&depth).chain(extra).zip(gobo_wgsl::SCREEN_BINDINGS)
        {
            types.push(layout::fragment_entry(
                binding,
                pipeline::loaded_texture(view.texture().sample_count() > 1),
            ));
            entries.push(wgpu::BindGroupEntry {
                binding,
                resource: wgpu::BindingResource::TextureView(view),
            });
        }
        let layout = pipeline::group_layout(&self.device, &types);
        let group = pipeline::group(&self.device, &layout, &entries);
        Ok((layout, group))
    }

    fn build(
        &self,
        (stage, multisampled): (Stage, bool),
        own_layout: &wgpu::BindGroupLayout,
    ) -> wgpu::RenderPipeline {
        let mut groups = Vec::new();
        for (index, layout) in self
            .program_layouts
            .iter()
            .map(|(index, layout)| (*index, layout))
            .chain([(self.group, own_layout)])
        {
            groups.resize(groups.len().max(index as usize + 1), None);
            groups[index as usize] = Some(layout);
        }
        let wgsl = gobo_wgsl::screen_declarations(self.group, multisampled, stage.samples > 1)
            + &self.wgsl;
        pipeline::covering(&self.device, &wgsl, &groups, stage)
    }
}
