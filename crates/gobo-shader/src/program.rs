//! Custom WGSL for a projector's mapping or sampling step.

use gobo_math::ProgramId;

use crate::compose::{check_bindings, checked_source, compile};
use crate::error::{Error, Result, require};
use crate::library::Template;
use crate::source_error::Source;
use crate::syntax::Syntax;
use crate::{Config, Feature, SourceErrorKind};

/// WGSL that replaces a step of the projectors that choose it.
///
/// The text may declare bindings of its own, which the host then supplies, and may use anything
/// in the library. It runs in non-uniform control flow, so sample with `textureSampleLevel`.
///
/// ```
/// use gobo_shader::{Config, Program};
///
/// let mut config = Config::new();
/// let wgsl = "fn tinted(hit: GoboHit) -> vec4f { return gobo_projector_texel(hit) * hit.at.parameters; }";
/// let tinted = config.add_program(Program::new("tint.wgsl", wgsl).with_sampling("tinted"))?;
/// // projector.with_program(tinted).with_parameters([1.0, 0.5, 0.5, 1.0])
/// # Ok::<(), gobo_shader::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Program {
    file: String,
    wgsl: String,
    pub(crate) mapping: Option<String>,
    sampling: Option<String>,
    /// Its bindings, once it is in a config.
    slots: Vec<naga::GlobalVariable>,
}

impl Program {
    /// A program with no steps yet. `file` names it in errors.
    pub fn new(file: impl Into<String>, wgsl: impl Into<String>) -> Self {
        let wgsl = wgsl.into().trim_start_matches('\u{feff}').to_owned();
        Self { file: file.into(), wgsl, mapping: None, sampling: None, slots: Vec::new() }
    }

    /// Names a `fn(at: GoboPoint) -> vec2f` that gives the frame's UV, or one outside 0 to 1 for none.
    ///
    /// Such a projector may reach in any direction: its `near` and `far` become distances.
    pub fn with_mapping(self, function: impl Into<String>) -> Self {
        Self { mapping: Some(function.into()), ..self }
    }

    /// Names a `fn(hit: GoboHit) -> vec4f` that gives the linear, premultiplied colour.
    pub fn with_sampling(self, function: impl Into<String>) -> Self {
        Self { sampling: Some(function.into()), ..self }
    }

    fn source(&self) -> Source<'_> {
        Source { file: &self.file, text: &self.wgsl }
    }

    /// The place of each step's function.
    fn find_steps(&self) -> Result<Vec<usize>> {
        require(
            self.mapping.is_some() || self.sampling.is_some(),
            "mapping",
            "or `sampling` must name a function",
        )?;
        let syntax = Syntax::new(checked_source(&self.file, &self.wgsl)?);
        let find = |name: &String| match syntax.functions(name).first() {
            Some(function) => Ok(syntax.start(function.name)),
            None => Err(self
                .source()
                .error(SourceErrorKind::Hook, 0, format!("there is no function `{name}`"))
                .into()),
        };
        self.mapping.iter().chain(&self.sampling).map(find).collect()
    }
}

impl Config {
    /// Compiles a program into every shader made from this config.
    pub fn add_program(&mut self, mut program: Program) -> Result<ProgramId> {
        self.need(Feature::Projectors, "a program")?;
        let steps = program.find_steps()?;
        // The program's text goes first, so that errors have its line numbers.
        let mut trial = self.clone();
        trial.programs.push(Program { wgsl: String::new(), ..program.clone() });
        let text = format!("{}\n{}", program.wgsl, trial.unchecked_wgsl());
        let (module, _) = compile(Source { text: &text, ..program.source() }).map_err(|error| {
            if error.line <= program.wgsl.lines().count() {
                return error;
            }
            let message = format!(
                "the program does not fit the library: {}\n\
                 a mapping is `fn(at: GoboPoint) -> vec2f`, a sampling step is `fn(hit: GoboHit) -> vec4f`, \
                 and no name may be another program's",
                error.message,
            );
            program.source().error(SourceErrorKind::Hook, steps[0], message)
        })?;

        let syntax = Syntax::new(program.source());
        let is_own = |global: &&naga::GlobalVariable| {
            syntax.globals().any(|item| Some(syntax.text(item.name)) == global.name.as_deref())
        };
        program.slots = module
            .global_variables
            .iter()
            .map(|(_, global)| global)
            .filter(is_own)
            .cloned()
            .collect();
        self.programs.push(program);
        Ok(ProgramId::from_bits(self.programs.len() as u64))
    }

    pub(crate) fn program(&self, id: ProgramId) -> Result<&Program> {
        let index = usize::try_from(id.to_bits()).ok().and_then(|number| number.checked_sub(1));
        index.and_then(|index| self.programs.get(index)).ok_or(Error::StaleHandle("`program`"))
    }

    pub(crate) fn program_globals(&self) -> impl Iterator<Item = &naga::GlobalVariable> {
        self.programs.iter().flat_map(|program| &program.slots)
    }

    /// The bind groups in which programs have bindings. For the `gobo` crate; not a stable API.
    #[doc(hidden)]
    pub fn program_groups(&self) -> Vec<u32> {
        self.program_globals().filter_map(|global| Some(global.binding?.group)).collect()
    }

    pub(crate) fn check_program_bindings(&self) -> Result<()> {
        Ok(self
            .programs
            .iter()
            .try_for_each(|program| check_bindings(program.slots.iter(), self, program.source()))?)
    }

    /// Fills the `programs` module, given the modules before it.
    pub(crate) fn fill_programs(&self, template: &str, earlier: &[Template]) -> String {
        let cases = |step: fn(&Program) -> &Option<String>, argument: &str| {
            let named = self
                .programs
                .iter()
                .zip(1..)
                .filter_map(|(program, number)| Some((step(program).as_ref()?, number)));
            named
                .map(|(name, number)| {
                    format!("        case {number}u: {{ return {name}({argument}); }}\n")
                })
                .collect::<String>()
        };
        let sources: String =
            self.programs.iter().flat_map(|program| ["\n", &program.wgsl, "\n"]).collect();
        template
            .replace("#{MAPPING_CASES}\n", &cases(|program| &program.mapping, "at"))
            .replace("#{SAMPLING_CASES}\n", &cases(|program| &program.sampling, "hit"))
            .replace("#{PROGRAM_SOURCES}\n", &(imports_for(&sources, template, earlier) + &sources))
    }
}

/// An `#import` of each library name that `sources` use and the template does not import already.
fn imports_for(sources: &str, template: &str, modules: &[Template]) -> String {
    let used = crate::lexer::tokenize(sources);
    let mut imports = String::new();
    for (module, text) in modules {
        let syntax = Syntax::new(Source { file: module, text });
        for name in syntax.globals().map(|item| syntax.text(item.name)) {
            let imported =
                template.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == name);
            if !imported && used.iter().any(|token| token.text == name) {
                imports += &format!("#import gobo::{module}::{{{name}}}\n");
            }
        }
    }
    imports
}
