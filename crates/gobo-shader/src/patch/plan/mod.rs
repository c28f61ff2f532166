//! The second step: decides what to insert, and where, so that every variant is lit once.
//!
//! [`survey`] lists the ways to light one variant: the [`places`] where its colour can be reached,
//! and the [`spelling`] of its albedo and normal there. [`merge`] picks ways that suit all variants,
//! and [`reuse`] gives each lit place the material's own lighting.

pub(super) mod edit;
mod lights;
mod merge;
mod notation;
pub(super) mod placement;
mod places;
mod printer;
mod reuse;
mod spelling;
mod survey;
mod surveyor;
mod target;
#[cfg(test)]
mod tests;
mod variable;

use std::collections::HashMap;

use super::Patch;
use super::analyse::Analysis;
use super::report::{Doubt, Space};
use crate::Result;
use crate::compose::Defs;
use edit::{Edit, Prologue, Survey, Way};
pub(super) use printer::Code;
use reuse::Miss;
pub(super) use reuse::{Body, Cases, Reuse};
use surveyor::Surveyor;
pub(super) use target::{ColorType, Target};

/// How much of an analysis a plan uses.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Scope {
    /// Otherwise there is only what the user gives.
    pub infers: bool,
    /// Whether the material's own lighting is reused.
    pub reuses: bool,
    /// Whether there are projectors, and whether lit ones paint the albedo in place.
    pub projects: bool,
    pub paints: bool,
}

pub(super) struct Plan {
    pub ways: Vec<Way>,
    /// How many of those serve the user's own setting. They come first.
    own_ways: usize,
    /// The lighting of each edit that is not Lambert's.
    pub reuses: HashMap<Edit, Reuse>,
    pub prologues: Vec<Prologue>,
    pub doubts: Vec<Doubt>,
    /// The normal's. The position is in the same, so that a report can name one space for both.
    pub space: Space,
    /// Settings that must be analysed too, before all the lighting can be reused.
    pub unknown: Vec<Defs>,
}

impl Scope {
    /// From the most to the least. A patch steps down until its result compiles under every setting.
    pub fn all(reuses: bool, projects: bool) -> impl Iterator<Item = Self> {
        let steps = [
            (true, true, true),
            (true, true, false),
            (true, false, true),
            (true, false, false),
            (false, false, false),
        ];
        let scopes =
            steps.map(|(infers, reuses, paints)| Self { infers, reuses, projects, paints });
        scopes
            .into_iter()
            .filter(move |scope| (reuses || !scope.reuses) && (projects || !scope.paints))
    }
}

impl Plan {
    /// `None` if no one set of edits suits every variant. `unlit` are the settings that lack the entry point.
    ///
    /// # Errors
    /// If the user's own setting lacks what an option names. Another such variant is left out.
    pub fn new(
        patch: &Patch,
        analyses: &[&Analysis<'_>],
        unlit: &[Defs],
        scope: Scope,
    ) -> Result<Option<Self>> {
        let (mut surveyors, mut surveys) = (Vec::new(), Vec::new());
        for analysis in analyses {
            let mut surveyor = Surveyor::new(patch, analysis, scope);
            match surveyor.survey(analysis, analyses.len() > 1) {
                Ok(survey) => surveys.push(survey),
                Err(error) if surveys.is_empty() => return Err(error),
                Err(_) => continue,
            }
            surveyors.push(surveyor);
        }
        let merged = Self::merged(&surveys, patch.space());
        let is_partial =
            merged.is_none() || analyses.iter().any(|analysis| analysis.is_informative());
        let alone = || Self::merged(&surveys[..1], patch.space()).filter(|_| !scope.infers);
        let Some(mut plan) = merged.or_else(alone) else { return Ok(None) };
        plan.doubts.extend((!scope.infers && is_partial).then_some(Doubt::NotApplied));
        let is_logarithmic =
            surveyors[0].flow.vertex.as_ref().is_some_and(|vertex| vertex.has_logarithmic_depth);
        let is_rebuilt = plan.prologues.iter().any(|prologue| prologue.positions.is_empty());
        plan.doubts.extend((is_logarithmic && is_rebuilt).then_some(Doubt::LogarithmicDepth));
        plan.reuse_lighting(&Vec::from_iter(surveyors.iter().zip(&surveys)), unlit, scope);
        Ok(Some(plan))
    }

    fn reuse_lighting(
        &mut self,
        variants: &[(&Surveyor<'_>, &Survey)],
        unlit: &[Defs],
        scope: Scope,
    ) {
        let mut is_all_own = true;
        for edit in self.ways.iter().flat_map(|way| &way.edits) {
            let Some(light) = &edit.light else { continue };
            let repaints = scope.projects && !light.is_painted;
            let reuse = if scope.reuses {
                Reuse::new(edit, variants, unlit, repaints)
            } else {
                Err(Miss::Unneeded)
            };
            match reuse {
                Ok(reuse) => _ = self.reuses.insert(edit.clone(), reuse),
                Err(miss) => {
                    let mut surfaces = variants.iter().filter_map(|(_, survey)| survey.lit(edit));
                    let is_lost = surfaces.any(|(_, surface)| surface.needs_response());
                    self.doubts.extend(is_lost.then_some(Doubt::HiddenLighting));
                    self.unknown.extend(if let Miss::Unknown(settings) = miss {
                        settings
                    } else {
                        Vec::new()
                    });
                    is_all_own = false;
                }
            }
        }
        // The material's own lighting reads each of its albedos for itself.
        self.doubts.retain(|doubt| {
            !is_all_own || !matches!(doubt, Doubt::SeveralAlbedos | Doubt::HiddenAlbedo)
        });
    }

    pub fn edits(&self) -> impl Iterator<Item = &Edit> {
        self.ways.iter().flat_map(|way| &way.edits)
    }
}
