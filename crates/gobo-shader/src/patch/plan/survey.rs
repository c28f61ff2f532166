//! Lists every way in which one variant of a material could be lit.

use std::collections::HashMap;

use super::edit::{Edit, Place, Prologue, Survey, Way};
use super::lights::names_in;
use super::places::Site;
use super::spelling::Speller;
use super::surveyor::{Point, Surveyor};
use crate::Result;
use crate::SourceErrorKind as Kind;
use crate::patch::analyse::flow::Value;
use crate::patch::analyse::infer::{Shading, Stages, Surface};
use crate::patch::analyse::{Analysis, Exit};
use crate::patch::expression::Role;
use crate::patch::fault;
use crate::patch::report::{Doubt, Space};

/// A `return` of the entry point, its colour, and the shadings that the plan's scope lets it use.
type Return<'a> = (Site, Option<Value>, &'a [Shading]);

impl Surveyor<'_> {
    /// `has_siblings` tells whether there are other variants, which may need earlier places.
    pub(super) fn survey(&mut self, analysis: &Analysis<'_>, has_siblings: bool) -> Result<Survey> {
        let targets = analysis.traced.target.iter().cycle();
        let exits = analysis.exits.iter().zip(targets).map(
            |(&Exit { token, color, ref shadings }, target)| {
                let value = token + 1..self.syntax.statement_end(token);
                let site = self.around(Point { call: 0, token }, value, target.clone());
                (site, color, if self.scope.infers { &shadings[..] } else { &[] })
            },
        );
        let mut exits: Vec<Return<'_>> = exits.collect();
        let shared = self.shared_joins(&exits);
        for ((.., shadings), join) in exits.iter_mut().zip(&shared) {
            *shadings = join.as_ref().map_or(*shadings, std::slice::from_ref);
        }
        let paints = self.paints(&exits)?;
        let mut needs = match &self.patch.variable {
            Some(name) => self.variable_needs(name, &exits, &analysis.main)?,
            None => self.exit_needs(&exits, has_siblings),
        };
        let lit = needs.iter().flatten().flat_map(|way| {
            way.edits
                .iter()
                .zip(&way.points)
                .map(|(edit, &at)| (edit.clone(), (at, way.surface.clone())))
        });
        let lit = lit.collect();
        needs.extend(paints);
        let (omitted, doubts) = (self.selection.omitted.clone(), analysis.doubts.clone());
        Ok(Survey { needs, prologue: self.prologue(), omitted, lit, doubts })
    }

    /// Where light cannot join at a `return`, it joins earlier, and so reaches any other `return`
    /// that builds on the same colour. Gives that one join for each `return` that it would reach.
    fn shared_joins(&self, exits: &[Return<'_>]) -> Vec<Option<Shading>> {
        let mut joins = vec![None; exits.len()];
        for (site, color, shadings) in exits.iter().filter(|_| exits.len() > 1) {
            let [Shading { stages, surface }] = shadings else { continue };
            if stages.is_graded || self.is_whole(site, *color, surface) {
                continue;
            }
            let mut linear = stages.linear.clone();
            let mut reached = Vec::new();
            for (index, (_, other, _)) in exits.iter().enumerate() {
                let feeds = self.graph().ancestors(*other);
                if joins[index].is_none() && linear.iter().any(|color| feeds[color.0]) {
                    linear.retain(|color| feeds[color.0]);
                    reached.push(index);
                }
            }
            if reached.len() > 1 {
                // What follows the join is left to the material, even where its light picks the `return`.
                let surface = self.inference.surface(linear[0], surface);
                let stages = Stages { linear, scaled: Vec::new(), is_graded: true };
                let join = Some(Shading { stages, surface });
                let join = join.filter(|join| !self.inner_ways(join).is_empty());
                reached.into_iter().for_each(|index| joins[index].clone_from(&join));
            }
        }
        joins
    }

    /// Whether light can join at a `return` with nothing lost, and nothing sampled twice.
    fn is_whole(&self, site: &Site, color: Option<Value>, surface: &Surface) -> bool {
        let way = || self.way(vec![site.clone()], color.unwrap_or(Value(0)), surface);
        self.suits(site.at, |_| true)
            && way().is_some_and(|way| way.doubts == surface.doubts && !way.resamples)
    }

    /// Graded colours come first, since light that joins one may serve a plain `return` too.
    fn exit_needs(&self, exits: &[Return<'_>], has_siblings: bool) -> Vec<Vec<Way>> {
        let is_graded =
            |(.., shadings): &&Return<'_>| shadings.iter().any(|shading| shading.stages.is_graded);
        let (graded, plain): (Vec<&Return<'_>>, Vec<&Return<'_>>) =
            exits.iter().partition(is_graded);
        let offers_more = has_siblings || !graded.is_empty();
        let (mut needs, mut known) = (Vec::new(), HashMap::new());
        for (site, color, shadings) in graded.into_iter().chain(plain) {
            let lit = shadings.iter().find(|shading| shading.surface.albedo.is_some());
            let surface =
                lit.or(shadings.first()).map(|one| one.surface.clone()).unwrap_or_default();
            let mut at_return = self.way(vec![site.clone()], color.unwrap_or(Value(0)), &surface);
            let is_graded = shadings.iter().any(|shading| shading.stages.is_graded);
            let suits = self.suits(site.at, |_| true);
            let is_whole = self.is_whole(site, *color, &surface);
            let mut inner = |shading: &Shading| {
                known
                    .entry((shading.stages.linear.clone(), shading.surface.doubts.clone()))
                    .or_insert_with(|| {
                        // Another variant may lack a factor, and then needs the place before it.
                        let earlier = has_siblings.then(|| self.inference.untinted(shading));
                        let all = std::iter::once(shading).chain(earlier.iter().flatten());
                        best(all.flat_map(|shading| self.inner_ways(shading)).collect())
                    })
                    .clone()
            };
            let inner: Vec<Vec<Way>> =
                shadings.iter().filter(|_| offers_more || !is_whole).map(&mut inner).collect();
            if is_graded && inner.iter().all(|ways| !ways.is_empty()) {
                needs.extend(inner);
                continue;
            }
            at_return
                .iter_mut()
                .for_each(|way| way.doubts.extend(is_graded.then_some(Doubt::NoLinearColor)));
            let inner = inner.into_iter().flatten().filter(|_| !is_graded).collect::<Vec<_>>();
            needs.push(best(
                at_return.filter(|_| suits || inner.is_empty()).into_iter().chain(inner).collect(),
            ));
        }
        needs
    }

    fn inner_ways(&self, Shading { stages, surface }: &Shading) -> Vec<Way> {
        let ways_at = |&color: &Value| {
            let is_usable = |sites: &Vec<Site>| {
                sites.iter().all(|site| !self.is_in_loop(site.at) && self.suits(site.at, |_| true))
            };
            self.sites_of(color)
                .into_iter()
                .filter(is_usable)
                .filter_map(move |sites| self.way(sites, color, surface))
        };
        let scaled = stages.scaled.iter().flat_map(ways_at).map(|mut way| {
            way.doubts.push(Doubt::MissedScale);
            way
        });
        best(stages.linear.iter().take(12).flat_map(ways_at).chain(scaled).collect())
    }

    fn variable_needs(
        &self,
        name: &str,
        exits: &[Return<'_>],
        main: &Surface,
    ) -> Result<Vec<Vec<Way>>> {
        let variables = self.variables(name)?;
        let lit = exits
            .iter()
            .flat_map(|(.., shadings)| *shadings)
            .filter(|shading| shading.surface.albedo.is_some());
        let linear = lit.flat_map(|shading| shading.stages.linear.iter().copied()).collect();
        let feeds_output = self.graph().ancestors(self.flow.trace.calls[0].result);
        let need = |variable| {
            let (color, sites) = match self.patch.before_line {
                Some(line) => self.line_sites(variable, line)?,
                None => self.join_sites(variable, &linear, &feeds_output),
            };
            let surface = if self.scope.infers {
                self.inference.surface(self.graph().core(color), main)
            } else {
                Surface::default()
            };
            let (suited, others): (Vec<Site>, Vec<Site>) =
                sites.into_iter().partition(|site| self.suits(site.at, |_| true));
            let sites = if suited.is_empty() { others } else { suited };
            Some(best(
                sites
                    .into_iter()
                    .filter_map(|site| self.way(vec![site], color, &surface))
                    .collect(),
            ))
            .filter(|ways| !ways.is_empty())
        };
        let needs: Vec<Vec<Way>> = variables.iter().filter_map(need).collect();
        if needs.is_empty() {
            let line = self
                .patch
                .before_line
                .map(|line| format!(" starts on line {line}"))
                .unwrap_or_else(|| " follows it".into());
            let message = format!("no statement in the scope of `{name}`{line}");
            return Err(fault(self.syntax, Kind::Join, self.name_of(&variables[0]), message));
        }
        Ok(needs)
    }

    /// The ways to paint each albedo in place. One that cannot be is left to scale the colour.
    fn paints(&mut self, exits: &[Return<'_>]) -> Result<Vec<Vec<Way>>> {
        let mut albedos = Vec::new();
        if let Some(name) = &self.patch.albedo_variable {
            let sites =
                self.variables(name)?.into_iter().map(|variable| self.settled_sites(&variable));
            albedos.extend(sites.map(|(value, sites)| {
                (None, value, sites.into_iter().map(|site| vec![site]).collect())
            }));
        } else if !self.patch.expressions.contains_key(&Role::Albedo) {
            let surfaces =
                exits.iter().flat_map(|(.., shadings)| *shadings).map(|shading| &shading.surface);
            let mut colors: Vec<Value> = surfaces
                .filter_map(sole_color)
                .filter(|&color| self.graph().constant(color).is_none())
                .collect();
            colors.sort_unstable();
            colors.dedup();
            albedos.extend(colors.into_iter().map(|color| {
                (Some(color), color, self.sites_of(color).into_iter().rev().collect::<Vec<_>>())
            }));
        }
        let (mut needs, paints) = (Vec::new(), self.scope.paints);
        for (key, value, sites) in albedos.into_iter().filter(|_| paints) {
            let ways: Vec<Way> =
                Vec::into_iter(sites).filter_map(|sites| self.paint(sites)).collect();
            // Paint differs between pixels, and a branch on a uniform albedo's alpha must stay uniform.
            if !ways.is_empty() && !self.is_tested_uniform(value) {
                self.painted.insert(key);
                needs.push(ways);
            }
        }
        Ok(needs)
    }

    fn paint(&self, sites: Vec<Site>) -> Option<Way> {
        let edit = |Site { place, target, at }| {
            let is_last =
                matches!(place, Place::Before { .. }) && self.syntax.text(at.token) == "continuing";
            let suits = self.has_given_position() || self.suits(at, |role| role == Role::Position);
            Some(Edit {
                place,
                target,
                light: None,
                route: self.route(at.call).filter(|_| suits && !is_last)?,
            })
        };
        Some(Way { edits: sites.into_iter().map(edit).collect::<Option<_>>()?, ..Way::default() })
    }

    pub(super) fn is_painted(&self, surface: &Surface) -> bool {
        self.painted.contains(&None)
            || sole_color(surface).is_some_and(|color| self.painted.contains(&Some(color)))
    }

    /// Whether the user's position has the same value at the top of the entry point as anywhere.
    fn has_given_position(&self) -> bool {
        let is_fixed = |name: &str| {
            let own = self.flow.trace.named(0, name);
            own.iter().all(|&local| self.is_parameter(local))
                && (!own.is_empty() || self.globals.contains(name) || !self.locals.contains(name))
        };
        self.patch.expressions.get(&Role::Position).is_some_and(|text| {
            self.privates.is_empty() && names_in(text).into_iter().all(is_fixed)
        })
    }

    fn prologue(&self) -> Prologue {
        let speller = Speller::new(self, Point { call: 0, token: self.entry.body + 1 });
        let position = |space| {
            let varying = self.inference.position(space).filter(|_| self.scope.infers)?;
            let is_single = !self.graph()[varying].shape.is_half();
            Some((speller.named(varying, "xyz").filter(|_| is_single)?.text, space))
        };
        Prologue {
            parameters: self.syntax.end(self.entry.parameters),
            body: self.syntax.end(self.entry.body),
            coordinate: self.material.coordinate(),
            positions: [Space::World, Space::View].into_iter().filter_map(position).collect(),
            has_given_position: self.has_given_position(),
        }
    }
}

fn sole_color(surface: &Surface) -> Option<Value> {
    if let [color] = surface.albedo.as_ref()?.colors[..] { Some(color) } else { None }
}

/// Those that leave the least in doubt, cheapest first.
fn best(mut ways: Vec<Way>) -> Vec<Way> {
    let fewest = ways.iter().map(|way| way.doubts.len()).min();
    ways.retain(|way| Some(way.doubts.len()) == fewest);
    ways.sort_by_key(|way| way.resamples);
    ways
}
