//! Sees that no path to the output gains the light twice.
//!
//! Light that joins a colour goes on to every colour that is made from it. So where one branch or
//! `return` builds on the colour of another, the earlier join must serve both.

use std::collections::{HashMap, HashSet};

use super::albedo::leaves;
use super::{Inference, Shading, Stages};
use crate::patch::analyse::flow::Value;
use crate::patch::report::Doubt;

impl Inference<'_> {
    /// `exits` holds the shadings of each `return`.
    pub fn join_once(&self, exits: &mut [&mut Vec<Shading>]) {
        let all = || exits.iter().flat_map(|shadings| shadings.iter());
        // The others are lit at their `return`, from which nothing else is made.
        let graded = all().filter(|shading| shading.stages.is_graded);
        let (lit, unlit): (Vec<&Shading>, Vec<&Shading>) =
            graded.partition(|shading| self.terms.is_diffuse(earliest(shading)));
        let joins: HashMap<Value, Shading> = lit
            .into_iter()
            .filter_map(|shading| Some((earliest(shading), shading.at_earliest()?)))
            .collect();
        let upstream = self.first_among_sources(|value| joins.contains_key(&value));
        let shared: HashSet<Value> =
            all().filter_map(|shading| upstream[earliest(shading).0]).collect();

        let is_lit = |shading: &&Shading| self.terms.is_diffuse(earliest(shading));
        let feeds_lighting = self.graph.ancestors(all().filter(is_lit).map(earliest));
        let albedos: HashSet<Value> =
            unlit.into_iter().map(earliest).filter(|color| feeds_lighting[color.0]).collect();

        for shadings in exits {
            for shading in shadings.iter_mut() {
                let own = earliest(shading);
                if let Some(join) = upstream[own.0].or(shared.get(&own).copied()) {
                    *shading = self.standing_for(&joins[&join], shading);
                }
            }
            leave_unlit(shadings, &albedos);
        }
    }

    /// For each value, by its index, the first of the colours that it is made from to be `wanted`.
    fn first_among_sources(&self, wanted: impl Fn(Value) -> bool) -> Vec<Option<Value>> {
        let mut first: Vec<Option<Value>> = Vec::new();
        for value in self.graph.values() {
            let through = |input: Value| first[input.0].or(wanted(input).then_some(input));
            let found = self.terms.inputs(value).filter_map(through).min();
            first.push(found);
        }
        first
    }

    /// The earlier join, with a doubt if the later colour lacks a factor of its albedo.
    fn standing_for(&self, earlier: &Shading, later: &Shading) -> Shading {
        let factors = |shading: &Shading| -> Vec<Value> {
            let colors = shading.surface.albedo.iter().flat_map(|albedo| &albedo.colors);
            colors.flat_map(|&color| leaves(self.graph, color)).collect()
        };
        let theirs = factors(later);
        let differs = factors(earlier).iter().any(|factor| !theirs.contains(factor));
        let mut shading = earlier.clone();
        shading.surface.doubts.extend(differs.then_some(Doubt::SeveralAlbedos));
        shading
    }
}

/// Light cannot join an unlit colour that the lighting reads too, as a view of the bare albedo is.
fn leave_unlit(shadings: &mut Vec<Shading>, albedos: &HashSet<Value>) {
    let is_albedo = |shading: &Shading| albedos.contains(&earliest(shading));
    if shadings.iter().all(is_albedo) {
        shadings.truncate(1);
        for Shading { stages, surface } in shadings.iter_mut().filter(|one| one.stages.is_graded) {
            *stages = Stages { linear: Vec::new(), scaled: Vec::new(), is_graded: false };
            surface.doubts.push(Doubt::NoLinearColor);
        }
    } else if shadings.iter().any(is_albedo) {
        shadings.retain(|shading| !is_albedo(shading));
        shadings[0].surface.doubts.push(Doubt::SeveralAlbedos);
    }
}

/// All the other colours at which its light could join are made from this one.
fn earliest(shading: &Shading) -> Value {
    *shading.stages.linear.last().expect("a shading has a linear colour")
}

impl Shading {
    /// The same, with only the earliest of the colours at which its light could join.
    fn at_earliest(&self) -> Option<Self> {
        let stages = Stages {
            linear: vec![*self.stages.linear.last()?],
            scaled: Vec::new(),
            is_graded: true,
        };
        Some(Self { stages, surface: self.surface.clone() })
    }
}
