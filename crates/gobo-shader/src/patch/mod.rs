//! Adds gobo's lights to a material that knows nothing of them.
//!
//! naga answers what things are ([`material`]) and tokens answer where they are ([`crate::syntax`]).
//! The result is the user's text with insertions on its own lines ([`splice`]), and the library
//! after its end.

mod appendix;
mod expression;
mod join;
mod material;
mod names;
mod placement;
mod splice;

use crate::compose::checked_source;
use crate::error::{Error, Result, require};
use crate::lexer::{Token, tokenize_with_directives};
use crate::source_error::Source;
use crate::syntax::Syntax;
use crate::{Composer, Config, SourceErrorKind};
use expression::{Expressions, Role};
use material::{Compiler, Material};
use splice::Splicer;

/// How to light a material. With no settings, it is lit as a matte surface of the colour it returns.
///
/// Each expression is WGSL, evaluated where the light joins: at every `return` of the entry point,
/// unless [`with_variable`](Self::with_variable) says otherwise.
///
/// ```
/// use gobo_shader::{Config, Patch};
///
/// let material = "@fragment fn main(@location(0) n: vec3f) -> @location(0) vec4f {
///     return vec4f(0.1, 0.1, 0.1, 1.0); // ambient
/// }";
/// let patch = Patch::new().with_normal("n").with_albedo("vec3f(0.8)");
/// let patched = patch.apply(&Config::new(), "wall.wgsl", material)?;
/// assert_eq!(patched.group, 0);
/// assert!(patched.wgsl.lines().nth(1).unwrap().ends_with("// ambient"));
/// # Ok::<(), gobo_shader::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Patch {
    entry: Option<String>,
    expressions: Expressions,
    view_space: bool,
    variable: Option<String>,
    albedo_variable: Option<String>,
    before_line: Option<usize>,
    location: Option<u32>,
}

/// A lit material, and where it expects gobo's bindings.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Patched {
    /// The whole shader. Each of the material's lines keeps its number.
    pub wgsl: String,
    /// The bind group of gobo's bindings.
    pub group: u32,
    /// The first of them.
    pub first_binding: u32,
    /// Whether the material has bindings of its own in that group, which gobo's must then join.
    pub shares_group: bool,
    /// The lines at which the light is added.
    pub lines: Vec<usize>,
}

impl Patch {
    /// The defaults that each method states.
    pub fn new() -> Self {
        Self::default()
    }

    /// The fragment entry point. Needed only if there are several.
    pub fn with_entry(self, name: impl Into<String>) -> Self {
        Self { entry: Some(name.into()), ..self }
    }

    /// The world position, a `vec3f`. Default: rebuilt from the fragment's coordinate and depth.
    pub fn with_position(self, expression: impl Into<String>) -> Self {
        self.with(Role::Position, expression)
    }

    /// The world normal, a `vec3f` of any length. Default: from derivatives, so faceted.
    pub fn with_normal(self, expression: impl Into<String>) -> Self {
        self.with(Role::Normal, expression)
    }

    /// The albedo, a `vec3f`. Default: the colour that the light is added to.
    pub fn with_albedo(self, expression: impl Into<String>) -> Self {
        self.with(Role::Albedo, expression)
    }

    /// The `let` or `var` from which the material's own lighting reads its albedo.
    ///
    /// Lit projectors then paint that variable in place. Otherwise they scale the finished colour,
    /// which is exact only for a matte surface that is not black. It is also the default albedo.
    pub fn with_albedo_variable(mut self, name: impl Into<String>) -> Self {
        let name = name.into();
        self.expressions.entry(Role::Albedo).or_insert(format!("{name}.rgb"));
        Self { albedo_variable: Some(name), ..self }
    }

    /// Adds a Blinn-Phong highlight with a `vec3f` colour and an `f32` exponent.
    pub fn with_specular(self, color: impl Into<String>, shininess: impl Into<String>) -> Self {
        self.with(Role::Specular, color).with(Role::Shininess, shininess)
    }

    /// The material's own BRDF in place of Lambert: a `vec3f`, without the cosine.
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

    /// Takes the position and normal, and gives `gobo_n`, `gobo_l` and `gobo_v`, in view space.
    pub fn with_view_space(self, view_space: bool) -> Self {
        Self { view_space, ..self }
    }

    /// Adds the light to this linear `let` or `var` instead, for a material that goes on to tone-map.
    ///
    /// It joins before the first statement that does more with the variable than assign or add to it.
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

    /// Patches `source`. `file` names it in errors.
    pub fn apply(&self, config: &Config, file: &str, source: &str) -> Result<Patched> {
        let source = checked_source(file, source)?;
        if tokenize_with_directives(source.text).iter().any(Token::is_directive) {
            return self.apply_with(&mut Composer::new(config)?, file, source.text);
        }
        self.run(config, &mut Compiler::Plain, source)
    }

    /// Patches a material that imports the modules in `composer`, for that composer's config.
    ///
    /// The directives stay in the result, so compose it as you did the original.
    pub fn apply_with(&self, composer: &mut Composer, file: &str, source: &str) -> Result<Patched> {
        let config = composer.config.clone();
        self.run(&config, &mut Compiler::Importing(composer), checked_source(file, source)?)
    }

    fn with(mut self, role: Role, expression: impl Into<String>) -> Self {
        self.expressions.insert(role, expression.into());
        self
    }

    fn run(
        &self,
        config: &Config,
        compiler: &mut Compiler<'_>,
        source: Source<'_>,
    ) -> Result<Patched> {
        self.check()?;
        config.validate()?;
        let (module, info) = compiler.compile(source)?;
        let syntax = Syntax::new(source);
        let material = Material::new(self, &module, &info, &syntax)?;
        let (config, shares_group) = placement::choose(config, &module, source)?;
        let splicer = Splicer::new(self, &material, &syntax, &config)?;

        let wgsl = splicer.splice(&self.expressions)?;
        if let Err(error) = compiler.compile(Source { text: &wgsl, ..source }) {
            return Err(self.blame(&splicer, compiler, source).unwrap_or(error));
        }
        let (group, first_binding) = (config.group(), config.first_binding());
        Ok(Patched { wgsl, group, first_binding, shares_group, lines: splicer.lines() })
    }

    fn check(&self) -> Result<()> {
        let models = [Role::Specular, Role::Brdf, Role::Shading];
        let chosen = models.iter().filter(|role| self.expressions.contains_key(role)).count();
        require(chosen <= 1, "brdf", "and `shading` and `specular` exclude one another")?;
        require(
            self.variable.is_some() || self.before_line.is_none(),
            "before_line",
            "needs `variable`",
        )
    }

    /// Finds the expression at fault by trying each alone.
    fn blame(
        &self,
        splicer: &Splicer<'_>,
        compiler: &mut Compiler<'_>,
        source: Source<'_>,
    ) -> Option<Error> {
        self.expressions.iter().find_map(|(&role, text)| {
            let wgsl = splicer.splice(&Expressions::from([(role, text.clone())])).ok()?;
            let Err(Error::Source(cause)) = compiler.compile(Source { text: &wgsl, ..source })
            else {
                return None;
            };
            // naga words a wrong type by the numbers of its handles, which tell a user nothing.
            let is_mistyped = cause.message.contains("doesn't match the type");
            let problem = if is_mistyped { "it has another type" } else { &cause.message };
            Some(splicer.expression_error(role, text, problem, cause.line).into())
        })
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
