//! A small forward renderer that hosts gobo.

mod difference;
mod film;
mod groups;
mod layout;
pub mod lux;
mod materials;
mod objects;
mod targets;
mod textures;
mod timer;

use std::time::Duration;

use anyhow::{Result, ensure};
use glam::{UVec2, Vec2, Vec3};
use gobo::wgpu30::{BeamPass, Screen};
use gobo::{Config, Feature};
use web_time::Instant;
use wgpu::TextureFormat::{Rgba16Float, Rgba32Float};

use crate::cli::Options;
use crate::gpu::Gpu;
use crate::lighting::Lighting;
use crate::model::Models;
use crate::platform;
use crate::scene::{Document, Keyword, MAX_OUTPUT_SIDE, Scene};
pub use difference::Difference;
pub use film::{Film, PICTURE_FORMAT};
pub use layout::{Layout, Pane, Shot};
use materials::{Globals, Materials};
use objects::Objects;
use targets::Targets;
pub use targets::color_pass;
use timer::Timer;
pub use timer::Times;

/// What a renderer is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// A scene that the user edits.
    Editing,
    /// One scene, to look at or to time.
    Viewing,
    /// One scene, in 32-bit floats where the device draws to them.
    Measuring,
}

pub struct Renderer {
    pub gpu: Gpu,
    pub lighting: Lighting,
    /// Moves every light by this much.
    pub nudge: Vec3,
    /// The CPU time that the last frame spent in gobo.
    pub gobo_time: Duration,
    /// What the scene's models hold that is not drawn.
    pub skipped: Vec<String>,
    objects: Objects,
    materials: Materials,
    targets: Targets,
    pub timer: Timer,
    /// Kept only for editing, to find what lies under the pointer.
    pub models: Models,
    beams: Option<BeamPass>,
    /// How many shadow maps the last frame drew.
    pub shadow_maps: usize,
}

impl Renderer {
    pub fn new(
        gpu: &Gpu,
        document: &Document,
        options: &Options,
        purpose: Purpose,
    ) -> Result<Self> {
        let config = config(&document.scene, options);
        let models = Models::load(document).map_err(|fault| document.explain(fault))?;
        let skipped = models.skipped();
        skipped.iter().for_each(|line| platform::announce(&format!("note: {line}")));
        let lighting = Lighting::new(gpu, document, &models, config)?;
        // A scene that may be edited gets every feature, so that no edit waits for a compiler.
        let shading = match purpose == Purpose::Editing || options.every_feature {
            true => lighting.gobo.config().clone(),
            false => lighting.gobo.config_in_use(),
        };
        let textured = document.scene.objects.iter().any(|object| object.model.is_some());
        let hazy = shading.has(Feature::Haze); // beams blend, which 32-bit floats do not
        let format = match purpose {
            Purpose::Measuring if gpu.draws_to(Rgba32Float) && !hazy => Rgba32Float,
            _ => Rgba16Float,
        };
        ensure!(gpu.draws_to(format), "{} cannot draw to a floating-point target", gpu.describe());
        let mut beams = hazy.then(|| BeamPass::new(&lighting.gobo, format)).transpose()?;
        beams.iter_mut().for_each(|beams| beams.narrow_to(shading.features()));
        Ok(Self {
            gpu: gpu.clone(),
            nudge: Vec3::ZERO,
            gobo_time: Duration::ZERO,
            objects: Objects::new(gpu, document, &models),
            skipped,
            materials: Materials::new(&gpu.device, (&lighting.gobo, &shading), format, textured)?,
            targets: Targets::new(&gpu.device, UVec2::ONE, format),
            timer: Timer::new(&gpu.device),
            beams,
            shadow_maps: 0,
            models: if purpose == Purpose::Editing { models } else { Models::default() },
            lighting,
        })
    }

    pub fn radiance(&self) -> &wgpu::Texture {
        self.targets.radiance.texture()
    }

    pub fn max_side(&self) -> u32 {
        self.gpu.device.limits().max_texture_dimension_2d.min(MAX_OUTPUT_SIDE)
    }

    /// A film for frames of `size`. It reuses the pipelines of the one before.
    pub fn film(&mut self, size: UVec2, previous: Option<Film>) -> Result<Film> {
        self.resize(size)?;
        Ok(Film::new(&self.gpu.device, &self.targets, previous))
    }

    /// Adds one frame to an unfinished film, and tells whether it did.
    pub fn refine(&mut self, film: &mut Film, scene: &Scene, shot: &Shot) -> Result<bool> {
        let Some(jitter) = film.next_jitter() else { return Ok(false) };
        self.draw(scene, shot, jitter)?;
        let is_chart = shot.layout.chart().is_some();
        film.expose(&self.gpu, if is_chart { 1.0 } else { scene.image.exposure });
        Ok(true)
    }

    /// Draws linear radiance.
    pub fn draw(&mut self, scene: &Scene, shot: &Shot, jitter: Vec2) -> Result<()> {
        let (start, panes) = (Instant::now(), shot.panes());
        self.resize(shot.size)?;
        (self.gobo_time, self.shadow_maps) = (Duration::ZERO, 0);
        self.lighting.media.play(&mut self.lighting.gobo, shot.seconds)?;
        for (index, pane) in panes.iter().enumerate() {
            // Panes differ in their lights, so each is a submission of its own.
            self.upload(scene, shot, pane, jitter)?;
            let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
            self.draw_shadows(&mut encoder);
            self.draw_objects(&mut encoder, scene, shot, pane, index);
            if shot.layout.chart().is_none() {
                self.draw_beams(&mut encoder, scene)?;
            }
            self.gpu.queue.submit([encoder.finish()]);
        }
        self.timer.finish_frame(&self.gpu, start, self.gobo_time, panes.len());
        Ok(())
    }

    fn resize(&mut self, size: UVec2) -> Result<()> {
        let limit = self.max_side();
        ensure!(
            size.max_element() <= limit,
            "the image size {}x{} is over the limit of {limit} px a side",
            size.x,
            size.y
        );
        if self.targets.size != size {
            self.targets = Targets::new(&self.gpu.device, size, self.radiance().format());
        }
        Ok(())
    }

    fn upload(&mut self, scene: &Scene, shot: &Shot, pane: &Pane, jitter: Vec2) -> Result<()> {
        let view_from_world = scene.camera.view_from_world();
        let clip_from_view = pane.clip_from_view(&scene.camera, shot.size.y, jitter);
        let camera =
            gobo::Camera::new(view_from_world, clip_from_view, [pane.visible.width, shot.size.y])
                .with_viewport_origin([pane.visible.left, 0]);

        let start = Instant::now();
        self.lighting.adjust(self.nudge, |spot| pane.remap(spot))?;
        self.lighting.gobo.upload(&camera)?;
        self.gobo_time += start.elapsed();

        let compared = (shot.layout == Layout::Difference).then_some(shot.selected);
        let difference = compared.and_then(|index| Difference::of(&self.lighting, index));
        let globals = Globals::new(clip_from_view * view_from_world, scene, difference.as_ref());
        self.gpu.queue.write_buffer(&self.materials.globals, 0, bytemuck::bytes_of(&globals));
        Ok(())
    }

    fn draw_shadows(&mut self, encoder: &mut wgpu::CommandEncoder) {
        self.shadow_maps += self.lighting.gobo.draw_shadows(encoder, |pass, shadow| {
            pass.set_pipeline(&self.materials.caster);
            pass.set_bind_group(0, shadow.bind_group, &[]);
            self.objects
                .draw(pass, |_, drawable| shadow.map.sees(drawable.centre, drawable.radius));
        });
    }

    fn draw_beams(&mut self, encoder: &mut wgpu::CommandEncoder, scene: &Scene) -> Result<()> {
        let Some(beams) = &mut self.beams else { return Ok(()) };
        beams.set_quality(scene.environment.beams.into());
        Ok(beams.draw(
            &self.lighting.gobo,
            encoder,
            Screen::new(&self.targets.radiance, self.targets.depth.texture()),
        )?)
    }

    fn draw_objects(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        scene: &Scene,
        shot: &Shot,
        pane: &Pane,
        index: usize,
    ) {
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[targets::color_attachment(&self.targets.radiance, index == 0)],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.targets.depth,
                depth_ops: Some(wgpu::Operations {
                    load: wgpu::LoadOp::Clear(0.0),
                    store: wgpu::StoreOp::Store,
                }),
                stencil_ops: None,
            }),
            timestamp_writes: self.timer.writes(index),
            ..Default::default()
        });
        pass.set_viewport(
            pane.visible.left as f32,
            0.0,
            pane.visible.width as f32,
            shot.size.y as f32,
            0.0,
            1.0,
        );
        pass.set_bind_group(0, &self.materials.globals_group, &[]);
        pass.set_bind_group(1, self.lighting.gobo.bind_group(), &[]);
        self.objects.draw(&mut pass, |pass, drawable| {
            let entry = shot.layout.chart().unwrap_or(drawable.shading.name());
            let cull = drawable.hides_back_faces_from(scene.camera.position.into());
            pass.set_pipeline(self.materials.pipeline(entry, cull));
            pass.set_bind_group(2, drawable.texture(), &[]);
            true
        });
    }
}

fn config(scene: &Scene, options: &Options) -> Config {
    let config =
        Config::new().with(Feature::Shadows).with(Feature::SoftShadows).with(Feature::Haze);
    let config = config.with_anisotropy(scene.image.anisotropy);
    if options.no_culling { config.without(Feature::Culling) } else { config }
}
