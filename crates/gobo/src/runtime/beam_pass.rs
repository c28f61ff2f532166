//! Visible beams in haze.

use std::ops::Range;

use gobo_core::passes::BEAM_PASS;
use gobo_core::{Error, Feature, Features};
use gobo_rig::{Draw, DrawKind};

use super::beam_tables::{BeamTables, Filling, Scratch};
use super::pipeline::{self, FragmentSpec};
use super::screen_pass::{Pixels, ScreenPass, cover, cover_instance, pixels_of};
use super::wgpu::BlendFactor::{Dst, One, Zero};
use super::{Gobo, Screen, wgpu};
use crate::glam::UVec2;

/// How much work a beam gets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BeamQuality {
    /// Worked out at every pixel, with the cookie's pattern and the shadows.
    #[default]
    Full,
    /// The same at half size, then a bilateral upsample, so that edges stay sharp.
    Half,
    /// No marching: a smooth cone in the cookie's mean colour, with no shadows.
    Plain,
}

/// Adds the light that haze scatters to a finished frame of linear radiance.
///
/// ```no_run
/// # use wgpu30 as wgpu;
/// use gobo::Haze;
/// use gobo::wgpu30::{BeamPass, Gobo, Screen};
///
/// # fn host(gobo: &mut Gobo, encoder: &mut wgpu::CommandEncoder, color: &wgpu::TextureView,
/// #     depth: &wgpu::Texture) -> Result<(), gobo::Error> {
/// gobo.set_haze(Haze::new(0.02))?;
/// let mut beams = BeamPass::new(gobo, wgpu::TextureFormat::Rgba16Float)?;
/// beams.compile(gobo, Screen::new(color, depth))?;
///
/// // Each frame, after your opaque pass and before tone mapping:
/// beams.draw(gobo, encoder, Screen::new(color, depth))?;
/// # Ok(()) }
/// ```
#[derive(Debug)]
#[doc(alias = "volumetric light", alias = "god rays", alias = "light shafts")]
pub struct BeamPass {
    quality: BeamQuality,
    dimming: bool,
    march: ScreenPass,
    tables: BeamTables,
    /// Each of these two reads a texture of the pass's own, and so has its own bind group.
    look_up: ScreenPass,
    upsample: ScreenPass,
    half: Scratch,
}

/// One light's bands on screen, and its table if it has one.
#[derive(Clone, Copy)]
struct Beam<'a> {
    bands: &'a [Draw],
    table: Option<u32>,
}

impl Beam<'_> {
    /// Each band in the target, given the viewport's corner.
    fn pixels(self, origin: UVec2) -> impl Iterator<Item = Pixels> + Clone {
        self.bands.iter().map(move |band| pixels_of(band, origin))
    }

    /// The same at half size. A row that two bands share goes to the upper one, whose width allows for it.
    fn half_pixels(self, origin: UVec2) -> impl Iterator<Item = Pixels> + Clone {
        self.pixels(origin).enumerate().map(|(index, (first, end))| {
            let top = if index == 0 { first.y / 2 } else { first.y.div_ceil(2) };
            (UVec2::new(first.x / 2, top), (end + 1) / 2)
        })
    }
}

/// What the beams of one frame draw with. Each is there only if some beam needs it.
struct Pipelines {
    dim: Option<wgpu::RenderPipeline>,
    march: Option<wgpu::RenderPipeline>,
    look_up: Option<(Filling, wgpu::RenderPipeline)>,
    half: Option<HalfSize>,
}

/// What [`BeamQuality::Half`] adds.
struct HalfSize {
    target: wgpu::TextureView,
    size: UVec2,
    depth: wgpu::RenderPipeline,
    upsample: wgpu::RenderPipeline,
}

impl BeamPass {
    /// A pass that blends onto views of `format`.
    ///
    /// # Errors
    /// [`Error::FeatureOff`] without [`Feature::Haze`], and [`Error::Field`] if `format` cannot be blended onto.
    pub fn new(gobo: &Gobo, format: wgpu::TextureFormat) -> Result<Self, Error> {
        gobo.config().need(Feature::Haze, "a beam pass")?;
        // A step already blurs the cookie along the view ray, and decals have no beams.
        let config = gobo.config().clone().with_anisotropy(1).without(Feature::Projectors);
        let pass = ScreenPass::new(gobo, &config, format, BEAM_PASS, &[])?;
        Ok(Self {
            quality: BeamQuality::default(),
            dimming: true,
            march: pass.clone(),
            tables: BeamTables::new(gobo, &pass),
            look_up: pass.clone(),
            upsample: pass,
            half: Scratch::default(),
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

    /// Gives its shaders the code of only these features. Default: all of the config's.
    ///
    /// If the lights come to need another, the pass adds it, and compiles again.
    /// A change drops the pipelines, so call this before [`compile`](Self::compile).
    pub fn narrow_to(&mut self, features: Features) {
        // Haze is needed, and the other two add nothing to a beam, so none may cause a rebuild.
        let features =
            features.with(Feature::Haze).with(Feature::Layers).with(Feature::SoftShadows);
        let passes = [&mut self.march, &mut self.look_up, &mut self.upsample];
        for pass in passes.into_iter().chain(&mut self.tables.stages) {
            pass.narrow_to(features);
        }
    }

    /// Builds every pipeline of the current quality for targets like these now, so that no draw has to.
    ///
    /// It changes no pixel, and the first view needs no light, haze or upload. Call it once for each quality that you use.
    ///
    /// # Errors
    /// As for [`draw`](Self::draw).
    pub fn compile(&mut self, gobo: &Gobo, screen: Screen<'_>) -> Result<(), Error> {
        let screen = &screen;
        self.march.prepare(gobo, screen, None)?;
        let Pipelines { dim, march, look_up, half } =
            self.prepare(gobo, screen, (true, self.table_limit().min(1)))?;
        let target = half.as_ref().map_or(screen.color, |half| &half.target);
        dim.inspect(|dim| self.march.warm_up(screen, screen.color, dim));
        march.inspect(|march| self.march.warm_up(screen, target, march));
        if let Some((filling, look_up)) = &look_up {
            self.tables.warm_up(filling, screen);
            self.look_up.warm_up(screen, target, look_up);
        }
        if let Some(half) = &half {
            self.march.warm_up(screen, target, &half.depth);
            self.upsample.warm_up(screen, screen.color, &half.upsample);
        }
        Ok(())
    }

    /// Draws the beams of the last upload. With no haze, it records nothing.
    ///
    /// # Errors
    /// [`Error::Field`] if `gobo` is another than the pass was made for, or the [`Screen`] does not suit,
    /// and [`Error::Device`] if wgpu refuses it. Nothing is then recorded.
    pub fn draw(
        &mut self,
        gobo: &Gobo,
        encoder: &mut wgpu::CommandEncoder,
        screen: Screen<'_>,
    ) -> Result<(), Error> {
        let (viewport, draws) = self.march.prepare_to_draw(gobo, &screen)?;
        let haze = gobo.rig.draws(screen.view).map(|(camera, _)| camera.haze_in(gobo.haze()));
        if haze.is_none_or(|haze| haze.density == 0.0) {
            return Ok(());
        }
        let beams = beams(draws, 0..self.table_limit());

        // Pipelines come first, so that a refusal records nothing.
        let is_any_marched = beams.clone().any(|beam| beam.table.is_none());
        let tables = beams.clone().filter_map(|beam| beam.table).count() as u32;
        let pipelines = self.prepare(gobo, &screen, (is_any_marched, tables))?;

        if let Some((filling, _)) = &pipelines.look_up {
            let lights = beams.clone().filter_map(|it| it.table.map(|_| it.bands[0].index));
            self.tables.fill(filling, encoder, &screen, lights);
        }
        let mut pass = self.march.begin(encoder, &screen, screen.color, false);
        pipelines.dim.as_ref().inspect(|dim| cover(&mut pass, dim, 0, viewport));
        if let Some(half) = &pipelines.half {
            drop(pass);
            self.draw_half((&pipelines, half), encoder, &screen, (beams, viewport.0));
        } else {
            let bands = beams.flat_map(|beam| beam.pixels(viewport.0).map(move |it| (beam, it)));
            self.draw_beams(&pipelines, &mut pass, &screen, bands);
        }
        Ok(())
    }

    fn table_limit(&self) -> u32 {
        if self.quality == BeamQuality::Plain { 0 } else { self.tables.limit }
    }

    fn prepare(
        &mut self,
        gobo: &Gobo,
        screen: &Screen<'_>,
        (is_any_marched, tables): (bool, u32),
    ) -> Result<Pipelines, Error> {
        let dim =
            self.dimming.then(|| self.march.blending(screen, "dim", [Dst, Zero])).transpose()?;
        let is_half = self.quality == BeamQuality::Half;
        let half = is_half.then(|| self.prepare_half(gobo, screen)).transpose()?;
        let [marched, tabulated] = match self.quality {
            BeamQuality::Full => ["full", "full_from_table"],
            BeamQuality::Half => ["half_beam", "half_from_table"],
            BeamQuality::Plain => ["plain"; 2],
        };
        let adding = |pass: &mut ScreenPass, entry| match &half {
            Some(half) => {
                let blend = Some(pipeline::color_blend([One, One]));
                pass.pipeline(
                    screen,
                    &half.target,
                    FragmentSpec { blend, ..Scratch::fragment(entry) },
                )
            }
            None => pass.blending(screen, entry, [One, One]),
        };

        let march = is_any_marched.then(|| adding(&mut self.march, marched)).transpose()?;
        let mut look_up = None;
        if tables > 0 {
            let filling = self.tables.prepare(gobo, screen, tables)?;
            self.look_up.prepare(gobo, screen, Some(filling.sums()))?;
            look_up = Some((filling, adding(&mut self.look_up, tabulated)?));
        }
        Ok(Pipelines { dim, march, look_up, half })
    }

    fn prepare_half(&mut self, gobo: &Gobo, screen: &Screen<'_>) -> Result<HalfSize, Error> {
        let size = (screen.size() + 1) / 2;
        let target = self.half.view(gobo, size);
        self.upsample.prepare(gobo, screen, Some(&target))?;
        Ok(HalfSize {
            depth: self.march.pipeline(screen, &target, Scratch::fragment("half_depth"))?,
            upsample: self.upsample.blending(screen, "bilateral_upsample", [One, One])?,
            target,
            size,
        })
    }

    /// `pass` must have the march's bind groups.
    fn draw_beams<'a>(
        &self,
        pipelines: &Pipelines,
        pass: &mut wgpu::RenderPass<'_>,
        screen: &Screen<'_>,
        beams: impl Iterator<Item = (Beam<'a>, Pixels)> + Clone,
    ) {
        if let Some(march) = &pipelines.march {
            let marched = beams.clone().filter(|(beam, _)| beam.table.is_none());
            marched.for_each(|(beam, pixels)| cover(pass, march, beam.bands[0].index, pixels));
        }
        let Some((_, look_up)) = &pipelines.look_up else { return };
        self.look_up.enter(pass, screen);
        for (beam, pixels) in beams {
            if let Some(table) = beam.table {
                cover_instance(pass, look_up, (beam.bands[0].index, table), pixels);
            }
        }
    }

    fn draw_half<'a>(
        &self,
        (pipelines, half): (&Pipelines, &HalfSize),
        encoder: &mut wgpu::CommandEncoder,
        screen: &Screen<'_>,
        (beams, origin): (impl Iterator<Item = Beam<'a>> + Clone, UVec2),
    ) {
        let bounds = beams.clone().flat_map(|beam| beam.pixels(origin)).reduce(union);
        let Some(bounds) = bounds else { return };
        // With a border, for the neighbours that upsampling reads.
        let read = ((bounds.0 / 2).saturating_sub(UVec2::ONE), (bounds.1 / 2 + 2).min(half.size));

        let mut pass = self.march.begin(encoder, screen, &half.target, true);
        cover(&mut pass, &half.depth, 0, read);
        let bands = beams.flat_map(|beam| beam.half_pixels(origin).map(move |it| (beam, it)));
        self.draw_beams(pipelines, &mut pass, screen, bands);
        drop(pass);
        let mut pass = self.upsample.begin(encoder, screen, screen.color, false);
        cover(&mut pass, &half.upsample, 0, bounds);
    }
}

/// Gives tables to the beams that suit one, for as long as there are any.
fn beams(draws: &[Draw], mut tables: Range<u32>) -> impl Iterator<Item = Beam<'_>> + Clone {
    let lights = draws.chunk_by(|a, b| (a.kind, a.index) == (b.kind, b.index));
    lights.filter_map(move |bands| match bands[0].kind {
        DrawKind::Beam => Some(Beam { bands, table: None }),
        DrawKind::TabulatedBeam => Some(Beam { bands, table: tables.next() }),
        DrawKind::Projector { .. } => None,
    })
}

fn union(a: Pixels, b: Pixels) -> Pixels {
    (a.0.min(b.0), a.1.max(b.1))
}
