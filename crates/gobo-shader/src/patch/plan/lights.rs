//! Gives each site the expressions for its surface.

use super::edit::{Edit, Expression, Light, Way};
use super::places::Site;
use super::printer::Printer;
use super::spelling::{Speller, Spelling};
use super::surveyor::{Point, Surveyor};
use crate::patch::analyse::flow::Value;
use crate::patch::analyse::infer::{Albedo, Surface, Uses};
use crate::patch::expression::Role;
use crate::patch::report::{Doubt, Space};
use gobo_core::text::lexer::tokenize;

impl Surveyor<'_> {
    /// Light for `color` at all of `sites`. `None` if the user's expressions cannot be evaluated there.
    pub(super) fn way(&self, sites: Vec<Site>, color: Value, surface: &Surface) -> Option<Way> {
        let mut way =
            Way { doubts: surface.doubts.clone(), surface: surface.clone(), ..Way::default() };
        for Site { place, target, at } in sites {
            let is_given = |role| self.patch.expressions.contains_key(&role);
            let albedo = surface.albedo.as_ref().filter(|_| !is_given(Role::Albedo));
            let light = Light {
                albedo: albedo.and_then(|albedo| self.reach(at, |at| self.albedo(albedo, at))),
                is_painted: self.is_painted(surface),
                normal: (!is_given(Role::Normal)).then(|| self.normal(surface, at)).flatten(),
                is_uniform: is_given(Role::Position)
                    && self.is_uniform(at)
                    && !self.material.may_discard(),
                relaxed: self.relaxed(color, at),
            };
            way.doubts.extend(
                (albedo.is_some() && light.albedo.is_none()).then_some(Doubt::HiddenAlbedo),
            );
            way.doubts.extend(
                (!is_given(Role::Normal) && !surface.normals.is_empty() && light.normal.is_none())
                    .then_some(Doubt::HiddenNormal),
            );
            // A name that is written over later would mislead in a report.
            let here = light
                .albedo
                .as_ref()
                .and(albedo)
                .and_then(|albedo| self.albedo(albedo, at))
                .map(|(expression, _)| expression);
            way.albedo = here.as_ref().or(light.albedo.as_ref()).map(Expression::product);
            let mut used = light.albedo.iter().chain(light.normal.iter().map(|(normal, _)| normal));
            way.resamples |= used.any(|expression| {
                names_in(&expression.product())
                    .iter()
                    .any(|name| name.starts_with("texture") || self.functions.contains(*name))
            });
            if self.scope.reuses && surface.response.is_some() {
                let code =
                    Printer::print(self, (at, surface), &light, &|_, _| true, &mut Vec::new());
                way.doubts.extend(
                    (code.is_none() && surface.needs_response()).then_some(Doubt::HiddenLighting),
                );
                way.resamples |= code.is_none_or(|code| code.resamples);
            }
            way.points.push(at);
            way.edits.push(Edit { place, target, light: Some(light), route: self.route(at.call)? });
        }
        Some(way)
    }

    /// Whether the user's expressions mean at `at` what they would in the entry point.
    pub(super) fn suits(&self, at: Point, roles: impl Fn(Role) -> bool) -> bool {
        let (trace, syntax) = (&self.flow.trace, self.syntax);
        let is_in_scope = |name: &str| {
            let found = trace.lookup(syntax, at.call, name, at.token);
            let value = |local: usize| trace.locals[local].history.last().map(|write| write.value);
            match (trace.named(0, name), found) {
                _ if self.privates.contains(name) => true,
                ([], None) => self.is_global(name),
                ([], Some(_)) => !self.is_global(name),
                (own, found) => found.is_some_and(|found| {
                    at.call == 0 || own.iter().any(|&local| value(local) == value(found))
                }),
            }
        };
        let texts = self.patch.expressions.iter().filter(|(role, _)| roles(**role));
        texts.flat_map(|(_, text)| names_in(text)).all(is_in_scope)
    }

    /// A name that some function has for a local of its own is not taken for a global.
    fn is_global(&self, name: &str) -> bool {
        self.globals.contains(name) || !self.locals.contains(name)
    }

    /// Evaluates at `at`, or failing that at the nearest statement before it.
    fn reach(
        &self,
        at: Point,
        spell: impl Fn(Point) -> Option<(Expression, bool)>,
    ) -> Option<Expression> {
        let safely = |at: Point| {
            spell(at)
                .filter(|(_, derives)| !derives || self.is_uniform(at))
                .map(|(expression, _)| expression)
        };
        let held = |at: Point| {
            Some(Expression {
                held_at: Some(*self.offsets_before(at.token).first()?),
                ..spell(at).filter(|(_, derives)| !derives)?.0
            })
        };
        let is_plain = |expression: &Expression| {
            !tokenize(&expression.text).iter().any(|token| self.may_derive(token.text))
        };
        let earlier = || self.earlier_points(at);
        // Keeping a texel costs less than sampling it again.
        safely(at)
            .filter(is_plain)
            .or_else(|| earlier().find_map(held))
            .or_else(|| safely(at))
            .or_else(|| {
                earlier().find_map(|at| {
                    Some(Expression {
                        held_at: Some(*self.offsets_before(at.token).first()?),
                        ..safely(at)?
                    })
                })
            })
    }

    fn albedo(&self, albedo: &Albedo, at: Point) -> Option<(Expression, bool)> {
        let (graph, speller) = (self.graph(), Speller::new(self, at));
        let spell = |values: &[Value]| {
            values
                .iter()
                .map(|&value| speller.vector(value, "rgb"))
                .collect::<Option<Vec<Spelling>>>()
        };
        let (colors, weights) = (spell(&albedo.colors)?, spell(&albedo.weights)?);
        let complement = spell(albedo.complement.as_slice())?;
        let complements = complement.iter().map(|amount| format!("(1.0 - {})", amount.tight()));
        let is_half = |value: &Value| graph[*value].shape.is_half();
        let text = match &colors[..] {
            [] => "vec3f(1.0)".to_owned(),
            [only] if weights.is_empty() && complement.is_empty() => only.text.clone(),
            _ => colors.iter().map(Spelling::tight).collect::<Vec<_>>().join(" * "),
        };
        let expression = Expression {
            text,
            weights: weights.iter().map(Spelling::tight).chain(complements).collect(),
            held_at: None,
            sees_paint: colors.iter().all(|color| color.is_local),
            is_half: self.has_f16 || albedo.colors.iter().any(is_half),
        };
        Some((
            expression,
            colors.iter().chain(&weights).chain(&complement).any(|part| part.derives),
        ))
    }

    fn normal(&self, surface: &Surface, at: Point) -> Option<(Expression, Space)> {
        let expression = |spelling: Spelling| {
            let text =
                if surface.is_inward { format!("-{}", spelling.tight()) } else { spelling.text };
            (Expression { text, is_half: self.has_f16, ..Expression::default() }, spelling.derives)
        };
        let ways = &surface.normals;
        let ways = ways.iter().filter(|(_, space)| {
            !self.patch.view_space
                || ways.iter().all(|way| way.1 == Space::World)
                || *space == Space::View
        });
        let named = ways.clone().find_map(|&(value, space)| {
            Some((expression(Speller::new(self, at).named(value, "xyz")?).0, space))
        });
        let (normal, space) = named.or_else(|| {
            ways.rev().find_map(|&(value, space)| {
                Some((
                    self.reach(at, |at| {
                        Speller::new(self, at).vector(value, "xyz").map(expression)
                    })?,
                    space,
                ))
            })
        })?;
        Some((normal, if self.patch.view_space { Space::View } else { space }))
    }

    /// Light makes a colour differ between pixels. If its alpha then decides a branch round a
    /// `textureSample`, WGSL's uniformity analysis objects, although the alpha is as it was.
    fn relaxed(&self, color: Value, at: Point) -> Option<usize> {
        let function = self.flow.trace.calls[at.call]
            .function
            .as_ref()
            .filter(|_| self.is_tested_uniform(color))?;
        let mut later = at.token..self.syntax.closer(function.body);
        let is_return = self.syntax.text(at.token) == "return";
        (!is_return && later.any(|token| self.may_derive(self.syntax.text(token))))
            .then(|| self.syntax.start(function.name - 1))
    }

    pub(super) fn is_tested_uniform(&self, value: Value) -> bool {
        self.feeds_condition[self.graph().core(value).0]
            && !self.inference.has(value, Uses::VARYING)
    }
}

/// The names in an expression, other than members.
pub(super) fn names_in(text: &str) -> Vec<&str> {
    let tokens = tokenize(text);
    let is_member = |at: usize| at > 0 && tokens[at - 1].text == ".";
    (0..tokens.len())
        .filter(|&at| tokens[at].is_name() && !is_member(at))
        .map(|at| tokens[at].text)
        .collect()
}
