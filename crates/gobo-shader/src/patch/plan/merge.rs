//! Chooses one set of edits that is right for every variant of a material.

use std::collections::{HashMap, HashSet};

use super::Plan;
use super::edit::{Edit, Expression, Place, Prologue, Survey, Way};
use crate::compose::is_kept;
use crate::patch::report::Space;

/// A survey, and which of its needs are met so far.
struct Variant<'a> {
    survey: &'a Survey,
    /// The needs that each edit would serve.
    served: HashMap<&'a Edit, Vec<usize>>,
    met: Vec<bool>,
}

impl Plan {
    /// `None` if some variant would get no light, or get it twice.
    pub(super) fn merged(surveys: &[Survey], given: Space) -> Option<Self> {
        let mut variants: Vec<Variant<'_>> = surveys.iter().map(Variant::new).collect();
        let (mut ways, mut chosen, mut own_ways) = (Vec::new(), HashSet::new(), 0);
        for (index, survey) in surveys.iter().enumerate() {
            for (need, offers) in survey.needs.iter().enumerate() {
                if variants[index].met[need] {
                    continue;
                }
                let fitting = offers
                    .iter()
                    .filter(|way| variants.iter().all(|variant| variant.accepts(way, &chosen)));
                let reach = |way: &&Way| {
                    variants
                        .iter()
                        .filter(|variant| way.edits.iter().any(|edit| variant.keeps(edit)))
                        .count()
                };
                let mut way = fitting.rev().max_by_key(reach)?.clone();
                let offered = offers.iter().flat_map(|way| &way.edits);
                let fresh: Vec<&Edit> = offered
                    .filter(|edit| way.edits.contains(edit) && chosen.insert(*edit))
                    .collect();
                variants.iter_mut().for_each(|variant| variant.take(&fresh));
                variants[index].met[need] = true;
                way.edits.retain(|edit| fresh.contains(&edit));
                ways.push(way);
                own_ways += usize::from(index == 0);
            }
        }
        let doubts = surveys
            .iter()
            .flat_map(|survey| &survey.doubts)
            .chain(ways.iter().flat_map(|way| &way.doubts));
        let mut plan = Self {
            doubts: doubts.cloned().collect(),
            prologues: prologues(surveys),
            ways,
            own_ways,
            space: given,
            reuses: HashMap::new(),
            unknown: Vec::new(),
        };
        let inferred = plan.normal().map(|(_, space)| *space);
        plan.space = inferred.unwrap_or(given);
        plan.prologues
            .iter_mut()
            .for_each(|prologue| prologue.positions.retain(|(_, space)| *space == plan.space));
        Some(plan)
    }

    pub fn normal(&self) -> Option<&(Expression, Space)> {
        let mut edits = self.main_first().flat_map(|way| &way.edits);
        edits.find_map(|edit| edit.light.as_ref()?.normal.as_ref())
    }

    pub fn albedo(&self) -> Option<&String> {
        self.main_first().find_map(|way| way.albedo.as_ref())
    }

    /// Whether the main lit place has the material's own lighting.
    pub fn is_reusing(&self) -> bool {
        let mut lights =
            self.main_first().flat_map(|way| &way.edits).filter(|edit| edit.light.is_some());
        lights.next().is_some_and(|edit| self.reuses.contains_key(edit))
    }

    /// Debug views and other special cases leave early, so the last lit place in the text leads.
    fn main_first(&self) -> impl Iterator<Item = &Way> {
        let lit = self.ways[..self.own_ways].iter().filter(|way| way.albedo.is_some());
        let end = |way: &&Way| way.edits.iter().map(|edit| edit.place.statement()).max();
        lit.max_by_key(end).into_iter().chain(&self.ways)
    }
}

impl<'a> Variant<'a> {
    fn new(survey: &'a Survey) -> Self {
        let mut served: HashMap<&Edit, Vec<usize>> = HashMap::new();
        for (need, ways) in survey.needs.iter().enumerate() {
            ways.iter()
                .flat_map(|way| &way.edits)
                .for_each(|edit| served.entry(edit).or_default().push(need));
        }
        Self { survey, served, met: vec![false; survey.needs.len()] }
    }

    /// Whether the edit's text stays under this variant's conditions, and is called.
    fn keeps(&self, edit: &Edit) -> bool {
        // A token that starts what is left out goes with it, but text put before that token stays.
        let has_token = |start: &usize| is_kept(&self.survey.omitted, start + 1);
        edit.route.iter().all(has_token)
            && match &edit.place {
                Place::Around { value, .. } => has_token(&value.start),
                Place::Before { offset, .. } => is_kept(&self.survey.omitted, *offset),
            }
    }

    fn accepts(&self, way: &Way, chosen: &HashSet<&Edit>) -> bool {
        way.edits.iter().filter(|edit| !chosen.contains(edit)).all(|edit| match self.keeps(edit) {
            true => self.served.get(edit).is_some_and(|needs| needs.iter().all(|&need| !self.met[need])),
            // A block that is not opened must not be closed.
            false => !matches!(edit.place, Place::Before { closer: Some(closer), .. } if is_kept(&self.survey.omitted, closer)),
        })
    }

    fn take(&mut self, edits: &[&Edit]) {
        for &need in edits.iter().filter_map(|edit| self.served.get(edit)).flatten() {
            self.met[need] = true;
        }
    }
}

/// One for each definition of the entry point. A position is used only if all variants agree on it.
fn prologues(surveys: &[Survey]) -> Vec<Prologue> {
    let mut prologues: Vec<Prologue> = Vec::new();
    for Survey { prologue, .. } in surveys {
        match prologues.iter_mut().find(|known| known.body == prologue.body) {
            Some(known) => {
                known.positions.retain(|position| prologue.positions.contains(position));
                known.has_given_position &= prologue.has_given_position;
            }
            None => prologues.push(prologue.clone()),
        }
    }
    prologues
}
