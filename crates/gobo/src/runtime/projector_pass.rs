//! Projectors for hosts that cannot change their materials.

use gobo_core::check::require;
use gobo_core::passes::PROJECTOR_PASS;
use gobo_core::{Error, Feature};
use gobo_math::Blend;
use gobo_rig::{Draw, DrawKind};

use super::screen_pass::{ScreenPass, cover, pixels_of};
use super::{Gobo, Screen, wgpu};

/// Draws projectors over a finished frame, rebuilding positions and normals from its depth.
///
/// It shades only each projector's bounds, and never the sky. Use it for materials that do not
/// call `gobo_projectors` themselves, or the projectors apply twice.
///
/// ```no_run
/// # use wgpu30 as wgpu;
/// use gobo::wgpu30::{Gobo, ProjectorPass, Screen};
///
/// # fn host(gobo: &Gobo, encoder: &mut wgpu::CommandEncoder, color: &wgpu::TextureView,
/// #     depth: &wgpu::Texture) -> Result<(), gobo::Error> {
/// let mut decals = ProjectorPass::new(gobo, wgpu::TextureFormat::Rgba16Float)?;
///
/// // Each frame, after your opaque pass:
/// decals.draw_unlit(gobo, encoder, Screen::new(color, depth))?;
/// # Ok(()) }
/// ```
#[derive(Debug)]
#[doc(alias = "deferred decals", alias = "screen-space decals")]
pub struct ProjectorPass(ScreenPass);

impl ProjectorPass {
    /// A pass that blends onto views of `format`.
    ///
    /// # Errors
    /// [`Error::FeatureOff`] without [`Feature::Projectors`], and [`Error::Field`] if `format` cannot be
    /// blended onto or a program has bindings.
    pub fn new(gobo: &Gobo, format: wgpu::TextureFormat) -> Result<Self, Error> {
        Self::with_program_layouts(gobo, format, &[])
    }

    /// The same, for custom programs with bindings: each group's index and layout.
    ///
    /// # Errors
    /// As for [`new`](Self::new), and if `layouts` lacks a program's group or the device has too few groups.
    pub fn with_program_layouts(
        gobo: &Gobo,
        format: wgpu::TextureFormat,
        layouts: &[(u32, &wgpu::BindGroupLayout)],
    ) -> Result<Self, Error> {
        gobo.config().need(Feature::Projectors, "a projector pass")?;
        for group in gobo.config().program_groups() {
            let given = layouts.iter().any(|&(index, _)| index == group);
            require(given, "layouts", format_args!("lacks group {group}, which a program uses"))?;
        }
        ScreenPass::new(gobo, gobo.config(), format, PROJECTOR_PASS, layouts).map(Self)
    }

    /// Builds the pipelines for targets like these now, so that no draw has to. It changes no pixel.
    ///
    /// # Errors
    /// As for [`draw_unlit`](Self::draw_unlit).
    pub fn compile(&mut self, gobo: &Gobo, screen: Screen<'_>) -> Result<(), Error> {
        self.0.prepare(gobo, &screen, None)?;
        for multiplies in [false, true] {
            let pipeline = self.pipeline(&screen, multiplies)?;
            self.0.warm_up(&screen, screen.color, &pipeline);
        }
        Ok(())
    }

    /// Blends the unlit projectors onto linear radiance, after lighting.
    ///
    /// # Errors
    /// [`Error::Field`] if `gobo` is another than the pass was made for, or the [`Screen`] does not suit,
    /// and [`Error::Device`] if wgpu refuses it or a program. Nothing is then recorded.
    pub fn draw_unlit(
        &mut self,
        gobo: &Gobo,
        encoder: &mut wgpu::CommandEncoder,
        screen: Screen<'_>,
    ) -> Result<(), Error> {
        self.draw(gobo, encoder, &screen, false)
    }

    /// Blends the lit projectors onto a G-buffer's albedo, before lighting.
    ///
    /// # Errors
    /// As for [`draw_unlit`](Self::draw_unlit).
    pub fn draw_lit(
        &mut self,
        gobo: &Gobo,
        encoder: &mut wgpu::CommandEncoder,
        screen: Screen<'_>,
    ) -> Result<(), Error> {
        self.draw(gobo, encoder, &screen, true)
    }

    fn pipeline(
        &mut self,
        screen: &Screen<'_>,
        multiplies: bool,
    ) -> Result<wgpu::RenderPipeline, Error> {
        use wgpu::BlendFactor::{Dst, One, OneMinusSrcAlpha, Zero};
        match multiplies {
            true => self.0.blending(screen, "multiply", [Dst, Zero]),
            false => self.0.blending(screen, "over", [One, OneMinusSrcAlpha]),
        }
    }

    fn draw(
        &mut self,
        gobo: &Gobo,
        encoder: &mut wgpu::CommandEncoder,
        screen: &Screen<'_>,
        wanted: bool,
    ) -> Result<(), Error> {
        let ((origin, _), draws) = self.0.prepare_to_draw(gobo, screen)?;
        let multiplies = |draw: &Draw| match draw.kind {
            DrawKind::Projector { lit, blend } if lit == wanted => Some(blend == Blend::Multiply),
            _ => None,
        };
        // Pipelines come first, so that a refusal records nothing.
        let mut pipelines = [None, None];
        for multiplies in draws.iter().filter_map(multiplies) {
            if let unbuilt @ None = &mut pipelines[usize::from(multiplies)] {
                *unbuilt = Some(self.pipeline(screen, multiplies)?);
            }
        }
        if pipelines == [None, None] {
            return Ok(());
        }
        let mut pass = self.0.begin(encoder, screen, screen.color, false);
        for draw in draws {
            if let Some(pipeline) =
                multiplies(draw).and_then(|m| pipelines[usize::from(m)].as_ref())
            {
                cover(&mut pass, pipeline, draw.index, pixels_of(draw, origin));
            }
        }
        Ok(())
    }
}
