//! One patch from start to finish: analyse each variant, plan, write, and compile the result.

use super::analyse::{Analysis, Traced, material};
use super::blame::{Blame, lit_tokens};
use super::expression::Role;
use super::plan::{Plan, Scope, placement};
use super::report::{Doubt, Lighting, Patched};
use super::variants::{Compiler, Variant, describe};
use super::write::Splicer;
use super::{Patch, fault};
use crate::compose::Defs;
use crate::{Config, Error, Feature, Result, SourceErrorKind};
use gobo_core::text::compile::checked_source;
use gobo_core::text::source::Source;
use gobo_core::text::syntax::Syntax;

struct Job<'a, 'b> {
    patch: &'a Patch,
    compiler: &'a mut Compiler<'b>,
    syntax: &'a Syntax<'a>,
    vertex: Option<Source<'a>>,
    entry: String,
    /// Those that compile and have the entry point, the user's own first.
    variants: &'a [Variant<'a>],
    /// The settings that were tried and have nothing to light.
    unlit: Vec<Defs>,
}

pub(super) fn run(
    patch: &Patch,
    config: &Config,
    compiler: &mut Compiler<'_>,
    source: Source<'_>,
) -> Result<Patched> {
    let syntax = &Syntax::new(source);
    let vertex =
        patch.vertex.as_ref().map(|(file, text)| checked_source(file, text)).transpose()?;
    let mut settings = compiler.settings(source.text);
    let mut variants = vec![compiler.variant(source, vertex, settings.remove(0))?];
    material::check_unpatched(&variants[0].built.module, syntax)?;
    let entry = material::choose_entry(patch, &variants[0].built.module, syntax)?;
    let mut job = Job { patch, compiler, syntax, vertex, entry, variants: &[], unlit: Vec::new() };
    variants.extend(job.build(settings).0);
    job.variants = &variants;

    let is_group_given = config.has_group() || patch.group.is_some();
    let (config, shares_group) = job.place(config)?;
    let entries = variants.iter().flat_map(|variant| &variant.built.module.entry_points);
    let entries: Vec<String> = entries.map(|entry| entry.name.clone()).collect();
    let splicer = Splicer::new(syntax, &config, patch.space(), &entries)?;
    let (mut plan, wgsl) = job.draft(&splicer, config.has(Feature::Projectors))?;

    plan.doubts
        .extend(entries.into_iter().filter(|name| splicer.renames(name)).map(Doubt::RenamedEntry));
    let is_guess = !is_group_given && job.may_hide_use_of(config.group());
    plan.doubts.extend(is_guess.then_some(Doubt::GuessedGroup(config.group())));
    let patched = job.report(&plan, wgsl, &config, shares_group);
    for warning in &patched.warnings {
        log::warn!(target: "gobo", "{}: {warning}", source.file);
    }
    Ok(patched)
}

impl<'a> Job<'a, '_> {
    /// The variants that have something to light, and the settings that do not compile.
    fn build(&mut self, settings: Vec<Defs>) -> (Vec<Variant<'a>>, Vec<Defs>) {
        let (mut variants, mut broken) = (Vec::new(), Vec::new());
        for defs in settings {
            match self.compiler.variant(self.syntax.source, self.vertex, defs.clone()) {
                Ok(variant) if variant.has_entry(&self.entry) => variants.push(variant),
                Ok(_) => self.unlit.push(defs),
                Err(_) => broken.push(defs),
            }
        }
        (variants, broken)
    }

    fn place(&self, config: &Config) -> Result<(Config, bool)> {
        let globals = |variant: &Variant<'_>| -> Vec<naga::GlobalVariable> {
            let modules = [&variant.built].into_iter().chain(&variant.vertex);
            modules
                .flat_map(|built| {
                    built.module.global_variables.iter().map(|(_, global)| global.clone())
                })
                .collect()
        };
        let texts = [self.syntax.source.text]
            .into_iter()
            .chain(self.patch.vertex.iter().map(|(_, text)| text.as_str()));
        let compiled = self.variants.iter().flat_map(globals).filter_map(|global| global.binding);
        let others: Vec<_> = compiled.chain(texts.flat_map(placement::written_slots)).collect();
        let config = self.patch.group.into_iter().fold(config.clone(), Config::with_group);
        placement::choose(&config, &globals(&self.variants[0]), &others, self.syntax.source)
    }

    /// A gap below a material's groups is likely its engine's, unless the vertex stage shows otherwise.
    fn may_hide_use_of(&self, group: u32) -> bool {
        let Variant { built, vertex, .. } = &self.variants[0];
        let mut entries = built.module.entry_points.iter();
        let mut slots =
            built.module.global_variables.iter().filter_map(|(_, global)| global.binding);
        vertex.is_none()
            && entries.all(|entry| entry.stage != naga::ShaderStage::Vertex)
            && slots.any(|slot| slot.group > group)
    }

    /// The fullest plan whose text compiles under every setting, and that text.
    fn draft(&mut self, splicer: &Splicer<'_>, projects: bool) -> Result<(Plan, String)> {
        let (patch, entry) = (self.patch, self.entry.clone());
        let trace = |variant| Traced::new(patch, variant, &entry);
        let own = trace(&self.variants[0])?;
        let traced =
            Vec::from_iter([own].into_iter().chain(self.variants[1..].iter().flat_map(trace)));
        let analyses = Vec::from_iter(traced.iter().map(|traced| Analysis::new(patch, traced)));
        let analyses = Vec::from_iter(&analyses);

        let mut fallback = None;
        for scope in Scope::all(patch.reuses_lighting(), projects) {
            let Some(mut plan) = self.plan(&analyses, scope)? else { continue };
            let blame = Blame { patch, syntax: self.syntax, plan: &plan };
            let wgsl = splicer.splice(&plan, &blame.flattened()?);
            match self.check(&wgsl) {
                Ok(None) => return Ok((plan, wgsl)),
                Ok(Some(doubt)) => {
                    plan.doubts.push(doubt);
                    fallback.get_or_insert((plan, wgsl));
                }
                Err(error) if !scope.infers && fallback.is_none() => {
                    let (source, defs) = (self.syntax.source, &self.variants[0].defs);
                    let compile =
                        |text: &str| self.compiler.build(Source { text, ..source }, defs).map(drop);
                    return Err(blame.culprit(splicer, compile).unwrap_or(error));
                }
                Err(_) => {}
            }
        }
        fallback.ok_or_else(|| {
            fault(self.syntax, SourceErrorKind::Join, 0, "found no place to add the light".into())
        })
    }

    /// With many flags only some settings are analysed at first, and a plan may ask for more.
    fn plan(&mut self, analyses: &[&Analysis<'_>], scope: Scope) -> Result<Option<Plan>> {
        let mut unknown = match Plan::new(self.patch, analyses, &self.unlit, scope)? {
            Some(plan) if !plan.unknown.is_empty() => plan.unknown,
            plan => return Ok(plan),
        };
        unknown.sort_unstable();
        unknown.dedup();
        let (variants, broken) = self.build(unknown);
        let traced = Vec::from_iter(
            variants.iter().flat_map(|variant| Traced::new(self.patch, variant, &self.entry)),
        );
        let more = Vec::from_iter(traced.iter().map(|traced| Analysis::new(self.patch, traced)));
        let all = Vec::from_iter(analyses.iter().copied().chain(&more));
        Plan::new(self.patch, &all, &[&self.unlit[..], &broken].concat(), scope)
    }

    /// An error if the user's own setting does not compile, and a doubt if another does not.
    fn check(&mut self, wgsl: &str) -> Result<Option<Doubt>> {
        for (index, Variant { defs, .. }) in self.variants.iter().enumerate() {
            match self.compiler.build(Source { text: wgsl, ..self.syntax.source }, defs) {
                Ok(_) => {}
                Err(Error::Source(error)) if index > 0 => {
                    let reason = error.message.lines().next().unwrap_or_default();
                    return Ok(Some(Doubt::BrokenVariant(
                        describe(defs),
                        format!("line {}: {reason}", error.line),
                    )));
                }
                Err(error) => return Err(error),
            }
        }
        Ok(None)
    }

    fn report(&self, plan: &Plan, wgsl: String, config: &Config, shares_group: bool) -> Patched {
        let given = |role| self.patch.expressions.get(&role).cloned();
        let normal = plan.normal();
        let position = plan.prologues.iter().find_map(|prologue| prologue.positions.first());
        let mut lines: Vec<usize> = lit_tokens(self.syntax, plan)
            .into_iter()
            .map(|token| self.syntax.line(token))
            .collect();
        lines.dedup();
        let mut doubts = plan.doubts.clone();
        doubts.sort_unstable();
        doubts.dedup();
        let mut warnings: Vec<_> = doubts.iter().map(Doubt::warning).collect();
        warnings.retain(|warning| {
            warning.options.is_empty()
                || !warning.options.iter().all(|option| self.patch.gives(option))
        });
        Patched {
            wgsl,
            group: config.group(),
            first_binding: config.first_binding(),
            shares_group,
            lines,
            entry: self.entry.clone(),
            lighting: match plan.is_reusing() {
                true => Lighting::Own,
                false if self.patch.models() > 0 => Lighting::Given,
                false => Lighting::Lambert,
            },
            albedo: given(Role::Albedo).or_else(|| plan.albedo().cloned()),
            normal: given(Role::Normal).or(normal.map(|(normal, _)| normal.text.clone())),
            position: given(Role::Position).or(position.map(|(text, _)| text.clone())),
            space: plan.space,
            warnings,
        }
    }
}
