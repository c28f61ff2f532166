//! Adds gobo's lights to a material that knows nothing of them.
//!
//! It takes three steps. [`analyse`] learns how the material lights a surface, once for each of its
//! [`variants`]. [`plan`] decides what to insert and where, so that it suits them all. [`write`]
//! gives the user's text with those insertions on its own lines, and the library after its end.

mod analyse;
mod blame;
mod expression;
mod job;
mod plan;
mod report;
#[cfg(test)]
mod testing;
mod variants;
mod write;

use crate::compose::is_wesl;
use crate::{Composer, Config, SourceErrorKind};
use crate::{Error, Result};
use expression::{Expressions, Role};
use gobo_core::check::require;
use gobo_core::text::compile::checked_source;
use gobo_core::text::lexer::{Token, tokenize_with_directives};
use gobo_core::text::source::Source;
use gobo_core::text::syntax::Syntax;
pub use report::{Lighting, PatchWarning, Patched, Space};
use variants::Compiler;

/// How to light a material. Whatever is not set is inferred.
///
/// By default gobo's lights go through the material's own lighting, so they get its highlights,
/// metals and ramps.
///
/// Each expression is WGSL, evaluated where the light joins: after that lighting, and before fog,
/// tone mapping and gamma. A vector may have four components, and may be of `f16`.
///
/// ```
/// use gobo_shader::{Config, Lighting, Patch};
///
/// let material = "
///     @group(0) @binding(0) var<uniform> paint: vec3f;
///     @fragment fn main(@location(0) n: vec3f) -> @location(0) vec4f {
///         let color = paint * (0.1 + max(dot(n, vec3f(0.6, 0.8, 0.0)), 0.0));
///         return vec4f(pow(color, vec3f(1.0 / 2.2)), 1.0);
///     }";
/// let patched = Patch::new().apply(&Config::new(), "wall.wgsl", material)?;
/// assert_eq!((patched.albedo.as_deref(), patched.normal.as_deref()), (Some("paint"), Some("n")));
/// assert!(patched.lighting == Lighting::Own && patched.warnings.is_empty());
/// # Ok::<(), gobo_shader::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Patch {
    entry: Option<String>,
    expressions: Expressions,
    view_space: bool,
    lambert: bool,
    variable: Option<String>,
    albedo_variable: Option<String>,
    before_line: Option<usize>,
    location: Option<u32>,
    group: Option<u32>,
    /// The name and the text of the vertex stage's file.
    vertex: Option<(String, String)>,
}

impl Patch {
    /// The defaults that each method states.
    pub fn new() -> Self {
        Self::default()
    }

    /// The fragment entry point. Needed only if several write a colour.
    pub fn with_entry(self, name: impl Into<String>) -> Self {
        Self { entry: Some(name.into()), ..self }
    }

    /// The world position. Default: a varying that is certain to hold it, or else rebuilt from depth.
    pub fn with_position(self, expression: impl Into<String>) -> Self {
        self.with(Role::Position, expression)
    }

    /// The world normal, of any length. Default: the one that the material lights with, or else the triangle's.
    pub fn with_normal(self, expression: impl Into<String>) -> Self {
        self.with(Role::Normal, expression)
    }

    /// The albedo. Default: what multiplies the diffuse term, or for an unlit material its colour.
    ///
    /// It takes the place of that colour in the material's own lighting.
    pub fn with_albedo(self, expression: impl Into<String>) -> Self {
        self.with(Role::Albedo, expression)
    }

    /// The `let` or `var` from which the material's own lighting reads its albedo.
    ///
    /// It is the default albedo, and lit projectors paint it in place, as they do an inferred one.
    /// Under [`with_albedo`](Self::with_albedo) alone they scale the finished colour, which is exact
    /// only for a matte surface that is not black.
    pub fn with_albedo_variable(mut self, name: impl Into<String>) -> Self {
        let name = name.into();
        self.expressions.entry(Role::Albedo).or_insert(format!("{name}.rgb"));
        Self { albedo_variable: Some(name), ..self }
    }

    /// Gives plain diffuse light, in place of the material's own lighting. Default: false.
    pub fn with_lambert(self, lambert: bool) -> Self {
        Self { lambert, ..self }
    }

    /// Gives diffuse light and a Blinn-Phong highlight with a `vec3f` colour and an `f32` exponent.
    ///
    /// Of this and [`with_ggx`](Self::with_ggx), the later call wins.
    pub fn with_specular(self, color: impl Into<String>, shininess: impl Into<String>) -> Self {
        self.without(Role::Roughness).with(Role::Specular, color).with(Role::Shininess, shininess)
    }

    /// Gives diffuse light and a GGX highlight, with a `vec3f` reflectance head-on (F0) and an `f32` perceptual roughness.
    pub fn with_ggx(self, reflectance: impl Into<String>, roughness: impl Into<String>) -> Self {
        self.without(Role::Shininess)
            .with(Role::Specular, reflectance)
            .with(Role::Roughness, roughness)
    }

    /// A BRDF in place of the material's own lighting: a `vec3f`, without the cosine.
    ///
    /// It may use the unit vectors `gobo_n` (normal), `gobo_l` (to the light) and `gobo_v` (to the eye).
    pub fn with_brdf(self, expression: impl Into<String>) -> Self {
        self.with(Role::Brdf, expression)
    }

    /// The whole radiance from one light, for a function that applies the cosine itself or has none.
    ///
    /// It may use the vectors of [`with_brdf`](Self::with_brdf), and the light's colour `gobo_light`.
    pub fn with_shading(self, expression: impl Into<String>) -> Self {
        self.with(Role::Shading, expression)
    }

    /// The surface's layers, as a `u32` with a bit for each. Default: 1, which is layer 0.
    ///
    /// It is read at the top of the entry point, so it may use the parameters and any global.
    pub fn with_layers(self, expression: impl Into<String>) -> Self {
        self.with(Role::Layers, expression)
    }

    /// Takes the position and normal, and gives `gobo_n`, `gobo_l` and `gobo_v`, in view space.
    pub fn with_view_space(self, view_space: bool) -> Self {
        Self { view_space, ..self }
    }

    /// Adds the light to this `let`, `var` or member of one, such as `out.color`.
    ///
    /// It joins once the material's own lighting is in the variable, before anything else is done to it.
    pub fn with_variable(self, name: impl Into<String>) -> Self {
        Self { variable: Some(name.into()), ..self }
    }

    /// Joins [the variable](Self::with_variable) before the statement that starts on this line.
    pub fn with_before_line(self, line: usize) -> Self {
        Self { before_line: Some(line), ..self }
    }

    /// The `@location` of the output to light. Default: the lowest that is a colour.
    pub fn with_location(self, location: u32) -> Self {
        Self { location: Some(location), ..self }
    }

    /// gobo's bind group. Default: the config's, or else the first that the material leaves free.
    pub fn with_group(self, group: u32) -> Self {
        Self { group: Some(group), ..self }
    }

    /// The shader that holds the vertex stage, if that is another. `file` names it in errors.
    ///
    /// gobo then keeps clear of its bindings too, and learns the varyings' spaces from it.
    pub fn with_vertex_shader(self, file: impl Into<String>, source: impl Into<String>) -> Self {
        Self { vertex: Some((file.into(), source.into())), ..self }
    }

    /// Patches `source`, which is WGSL, naga_oil's dialect or WESL. `file` names it in errors.
    ///
    /// # Errors
    /// [`Error::Source`], if the material or an expression does not compile, or no entry point fits.
    /// [`Error::Field`] for an option out of range, and [`Error::TooLarge`] for a source over 2 MiB.
    pub fn apply(&self, config: &Config, file: &str, source: &str) -> Result<Patched> {
        let source = checked_source(file, source)?;
        let is_dialect = |text: &str| {
            is_wesl(text) || tokenize_with_directives(text).iter().any(Token::is_directive)
        };
        if is_dialect(source.text) || self.vertex.as_ref().is_some_and(|(_, text)| is_dialect(text))
        {
            return self.apply_with(&mut Composer::new(config)?, file, source.text);
        }
        self.run(config, &mut Compiler::Plain, source)
    }

    /// Patches a material that imports the modules in `composer`, for that composer's config.
    ///
    /// The imports and conditions stay in the result, so compose it as you did the original.
    ///
    /// # Errors
    /// As for [`apply`](Self::apply).
    pub fn apply_with(&self, composer: &mut Composer, file: &str, source: &str) -> Result<Patched> {
        let config = composer.config.clone();
        self.run(&config, &mut Compiler::Importing(composer), checked_source(file, source)?)
    }

    fn with(mut self, role: Role, expression: impl Into<String>) -> Self {
        self.expressions.insert(role, expression.into());
        self
    }

    fn without(mut self, role: Role) -> Self {
        self.expressions.remove(&role);
        self
    }

    fn space(&self) -> Space {
        if self.view_space { Space::View } else { Space::World }
    }

    /// The options that each give a lighting model.
    fn models(&self) -> usize {
        let models = [Role::Specular, Role::Brdf, Role::Shading];
        models.iter().filter(|role| self.expressions.contains_key(role)).count()
    }

    fn reuses_lighting(&self) -> bool {
        !self.lambert && self.models() == 0
    }

    /// Whether the user has settled what the option of that name would.
    fn gives(&self, option: &str) -> bool {
        let has = |role| self.expressions.contains_key(&role);
        match option {
            "albedo" => has(Role::Albedo) || has(Role::Brdf) || has(Role::Shading),
            "normal" => has(Role::Normal),
            "position" => has(Role::Position),
            "shading" => !self.reuses_lighting(),
            "variable" => self.variable.is_some(),
            _ => false,
        }
    }

    fn run(
        &self,
        config: &Config,
        compiler: &mut Compiler<'_>,
        source: Source<'_>,
    ) -> Result<Patched> {
        self.check()?;
        config.validate()?;
        job::run(self, config, compiler, source)
    }

    fn check(&self) -> Result<()> {
        require(self.models() <= 1, "brdf", "and `shading` and `specular` exclude one another")?;
        require(
            self.variable.is_some() || self.before_line.is_none(),
            "before_line",
            "needs `variable`",
        )
    }
}

fn fault(syntax: &Syntax<'_>, kind: SourceErrorKind, token: usize, message: String) -> Error {
    syntax.source.error(kind, syntax.start(token), message).into()
}

/// Names for a message, such as "`a`, `b`".
fn quoted<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    const MOST: usize = 40;
    let mut names: Vec<String> =
        names.into_iter().take(MOST + 1).map(|name| format!("`{name}`")).collect();
    if let Some(last) = names.get_mut(MOST) {
        *last = "and more".into();
    }
    if names.is_empty() { "nothing".into() } else { names.join(", ") }
}
