//! Fills the tables of running sums that beams are drawn from.

use gobo_core::Error;
use gobo_core::passes::BeamTable;

use super::pipeline::{FragmentSpec, catch};
use super::screen_pass::{ScreenPass, cover_instance};
use super::texture::{Spec, Texture};
use super::{Gobo, Screen, wgpu};
use crate::glam::UVec2;

const SIZE: UVec2 = UVec2::new(BeamTable::COLUMNS, BeamTable::ROWS);

/// A texture of 16-bit floats that the beam pass draws to and then reads.
#[derive(Debug, Default)]
pub(super) struct Scratch(Option<Texture>);

impl Scratch {
    const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba16Float;

    pub fn fragment(entry: &'static str) -> FragmentSpec {
        FragmentSpec { entry, format: Self::FORMAT, blend: None, samples: 1 }
    }

    pub fn view(&mut self, gobo: &Gobo, size: UVec2) -> wgpu::TextureView {
        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING;
        let spec =
            Spec { label: "gobo beams", extent: size.extend(1), format: Self::FORMAT, usage };
        self.0.take_if(|texture| texture.spec.extent != spec.extent);
        self.0.get_or_insert_with(|| Texture::new(&gobo.resources.device, spec)).view.clone()
    }
}

#[derive(Debug)]
pub(super) struct BeamTables {
    /// One for the columns' tints, and two to sum them. Each reads what the one before drew.
    pub stages: [ScreenPass; 3],
    textures: [Scratch; 2],
    /// The most tables that a frame has had, so that the textures are not replaced as beams come and go.
    capacity: u32,
    /// The most that a frame may have.
    pub limit: u32,
}

/// What each stage draws with, and to.
pub(super) struct Filling([(wgpu::RenderPipeline, wgpu::TextureView); 3]);

impl Filling {
    pub fn sums(&self) -> &wgpu::TextureView {
        &self.0[2].1
    }
}

impl BeamTables {
    pub fn new(gobo: &Gobo, pass: &ScreenPass) -> Self {
        // WebGL2 draws to floats only by an extension. Without it, every beam is marched.
        let trial = || Scratch::default().view(gobo, UVec2::ONE);
        let limit = catch(&gobo.resources.device, trial).map_or(0, |_| BeamTable::MAX_COUNT);
        let stages = std::array::from_fn(|_| pass.clone());
        Self { stages, textures: Default::default(), capacity: 0, limit }
    }

    pub fn prepare(
        &mut self,
        gobo: &Gobo,
        screen: &Screen<'_>,
        count: u32,
    ) -> Result<Filling, Error> {
        self.capacity = self.capacity.max(count);
        let (count, across) = (self.capacity, BeamTable::ACROSS);
        let size = SIZE * UVec2::new(count.min(across), count.div_ceil(across));
        let [ping, pong] = self.textures.each_mut().map(|texture| texture.view(gobo, size));
        let mut stage = |index: usize, entry, input, target: &wgpu::TextureView| {
            let pass = &mut self.stages[index];
            pass.prepare(gobo, screen, input)?;
            Ok::<_, Error>((
                pass.pipeline(screen, target, Scratch::fragment(entry))?,
                target.clone(),
            ))
        };
        Ok(Filling([
            stage(0, "tabulate", None, &ping)?,
            stage(1, "scan_near", Some(&ping), &pong)?,
            stage(2, "scan_far", Some(&pong), &ping)?,
        ]))
    }

    pub fn warm_up(&self, filling: &Filling, screen: &Screen<'_>) {
        for (stage, (pipeline, target)) in self.stages.iter().zip(&filling.0) {
            stage.warm_up(screen, target, pipeline);
        }
    }

    /// Gives each of `lights` the next table.
    pub fn fill(
        &self,
        filling: &Filling,
        encoder: &mut wgpu::CommandEncoder,
        screen: &Screen<'_>,
        lights: impl Iterator<Item = u32> + Clone,
    ) {
        for (stage, (pipeline, target)) in self.stages.iter().zip(&filling.0) {
            let mut pass = stage.begin(encoder, screen, target, true);
            for (light, table) in lights.clone().zip(0..) {
                let corner =
                    SIZE * UVec2::new(table % BeamTable::ACROSS, table / BeamTable::ACROSS);
                cover_instance(&mut pass, pipeline, (light, table), (corner, corner + SIZE));
            }
        }
    }
}
