//! Visible beams in haze.

use gobo_shader::{Draw, DrawKind, Error, Feature};

use super::screen::{Screen, ScreenPass, Stage};
use super::texture::{Spec, Texture};
use super::wgpu::BlendFactor::{Dst, One, Zero};
use super::{Gobo, pipeline, wgpu};
use crate::glam::UVec2;

const HALF_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba16Float;

/// How much work a beam gets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BeamQuality {
    /// Marched at every pixel, with the cookie's pattern and the shadows.
    #[default]
    Full,
    /// The same at half size, then enlarged with regard to depth so that edges stay sharp.
    Half,
    /// No marching: a smooth cone in the cookie's mean colour, with no shadows.
    Plain,
}

/// Adds the light that haze scatters to a finished frame of linear radiance.
#[derive(Debug)]
pub struct BeamPass {
    quality: BeamQuality,
    dimming: bool,
    march: ScreenPass,
    /// Apart from `march`, since it reads the texture that `march` draws to.
    enlarge: ScreenPass,
    half: Option<Texture>,
}

impl BeamPass {
    /// A pass that blends onto views of `format`.
    pub fn new(gobo: &Gobo, format: wgpu::TextureFormat) -> Result<Self, Error> {
        gobo.config().need(Feature::Haze, "a beam pass")?;
        // A step already blurs the cookie along the sight, and projectors have no beams.
        let config = gobo.config().clone().with_anisotropy(1).without(Feature::Projectors);
        let pass = ScreenPass::new(gobo, &config, format, gobo_wgsl::BEAM_PASS, &[])?;
        Ok(Self {
            quality: BeamQuality::default(),
            dimming: true,
            march: pass.clone(),
            enlarge: pass,
            half: None,
        })
    }

    /// Default: [`BeamQuality::Full`].
    pub fn set_quality(&mut self, quality: BeamQuality) {
        self.quality = quality;
    }

    /// Whether surfaces are dimmed by the haze between them and the eye. Default: yes.
    ///
    /// It is the only step that touches every pixel. Turn it off if you have fog of your own.
    pub fn set_dimming(&mut self, dimming: bool) {
        self.dimming = dimming;
    }

    /// Draws the beams of the last upload. With no haze, it records nothing.
    pub fn draw(
        &mut self,
        gobo: &Gobo,
        encoder: &mut wgpu::CommandEncoder,
        screen: Screen<'_>,
    ) -> Result<(), Error> {
        let ((origin, size), draws) = self.march.prepare(gobo, &screen, None)?;
        if gobo.haze().density == 0.0 {
            return Ok(());
        }
        let place = |draw: &Draw| (draw.index, (origin + draw.pixels.0, origin + draw.pixels.1));
        let beams = draws.iter().filter(|draw| draw.kind == DrawKind::Beam).map(place);

        let mut pass = self.march.begin(encoder, &screen, screen.color, false);
        if self.dimming {
            let dim = self.march.stage(&screen, "dim", [Dst, Zero]);
            self.march.cover(&mut pass, &screen, dim, 0, (origin, origin + size));
        }
        let entry = match self.quality {
            BeamQuality::Full => "full",
            BeamQuality::Plain => "plain",
            BeamQuality::Half => {
                drop(pass);
                return self.draw_half(gobo, encoder, &screen, beams);
            }
        };
        let stage = self.march.stage(&screen, entry, [One, One]);
        beams
            .for_each(|(light, pixels)| self.march.cover(&mut pass, &screen, stage, light, pixels));
        Ok(())
    }

    fn draw_half(
        &mut self,
        gobo: &Gobo,
        encoder: &mut wgpu::CommandEncoder,
        screen: &Screen<'_>,
        beams: impl Iterator<Item = (u32, (UVec2, UVec2))> + Clone,
    ) -> Result<(), Error> {
        let union = |a: (UVec2, UVec2), b: (UVec2, UVec2)| (a.0.min(b.0), a.1.max(b.1));
        let Some(bounds) = beams.clone().map(|(_, pixels)| pixels).reduce(union) else {
            return Ok(());
        };
        let size = (screen.size() + 1) / 2;
        let half = self.half_target(&gobo.resources.device, size);
        // With a border, for the neighbours that enlarging reads.
        let halved = |(first, end): (UVec2, UVec2)| {
            ((first / 2).saturating_sub(UVec2::ONE), (end / 2 + 2).min(size))
        };

        let mut pass = self.march.begin(encoder, screen, &half, true);
        let depth = Stage { entry: "half_depth", format: HALF_FORMAT, blend: None, samples: 1 };
        self.march.cover(&mut pass, screen, depth, 0, halved(bounds));
        let beam =
            Stage { entry: "half_beam", blend: Some(pipeline::color_blend([One, One])), ..depth };
        beams.for_each(|(light, pixels)| {
            self.march.cover(&mut pass, screen, beam, light, halved(pixels))
        });
        drop(pass);

        self.enlarge.prepare(gobo, screen, Some(&half))?;
        let stage = self.enlarge.stage(screen, "enlarge", [One, One]);
        let mut pass = self.enlarge.begin(encoder, screen, screen.color, false);
        self.enlarge.cover(&mut pass, screen, stage, 0, bounds);
        Ok(())
    }

    fn half_target(&mut self, device: &wgpu::Device, size: UVec2) -> wgpu::TextureView {
        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING;
        let spec = Spec { label: "gobo beams", extent: size.extend(1), format: HALF_FORMAT, usage };
        self.half.take_if(|half| half.spec.extent != spec.extent);
        self.half.get_or_insert_with(|| Texture::new(device, spec)).view.clone()
    }
}
