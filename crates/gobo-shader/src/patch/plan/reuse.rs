//! Gives each lit place one function for the material's own lighting, which serves every variant.
//!
//! Where the variants light differently, the function has a body for each, under their conditions.

use super::edit::{Edit, Expression, Light, Survey};
use super::printer::{Argument, Code, Printer};
use super::surveyor::{Point, Surveyor};
use crate::compose::{Defs, is_kept};
use crate::patch::analyse::flow::Shape;
use crate::patch::expression::Role;

/// The most bodies that one function may have.
const MAX_CASES: usize = 64;

#[derive(Clone, Debug, PartialEq)]
pub(in crate::patch) enum Body {
    Own(Code),
    Lambert,
    /// The variant never calls the function.
    Unused,
}

/// A decision tree over the material's flags.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::patch) enum Cases {
    Always(Body),
    /// The first is for a flag that is unset, or with a limit, for one that is at most that.
    Split {
        flag: String,
        limit: Option<i32>,
        sides: Box<[Cases; 2]>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::patch) struct Reuse {
    pub arguments: Vec<Argument>,
    pub cases: Cases,
}

/// Why a place gets no function.
#[derive(Debug, PartialEq)]
pub(super) enum Miss {
    /// No variant has lighting to reuse there.
    Unneeded,
    /// Some variant's lighting cannot be written there.
    Unwritable,
    /// These settings combine flags that matter, and must be analysed first.
    Unknown(Vec<Defs>),
}

impl Reuse {
    /// `unlit` are the settings that have no entry point to light.
    pub(super) fn new(
        edit: &Edit,
        variants: &[(&Surveyor<'_>, &Survey)],
        unlit: &[Defs],
        repaints: bool,
    ) -> Result<Self, Miss> {
        let light = edit.light.as_ref().ok_or(Miss::Unneeded)?;
        let callers: Vec<_> =
            variants.iter().map(|(surveyor, survey)| (*surveyor, survey.lit(edit))).collect();
        let is_shared = |local: &Expression, shape: &Shape| {
            callers.iter().all(|(surveyor, lit)| {
                lit.is_none_or(|(at, _)| surveyor.has_local(at, local, shape))
            })
        };
        let (mut arguments, mut bodies) = (Vec::new(), Vec::new());
        for &(surveyor, lit) in &callers {
            let body = match lit {
                Some(lit @ (_, surface)) if surface.response.is_some() => {
                    let code = Printer::print(surveyor, lit, light, &is_shared, &mut arguments);
                    Body::Own(settled(code.ok_or(Miss::Unwritable)?, light, surveyor))
                }
                Some(_) => Body::Lambert,
                None => Body::Unused,
            };
            bodies.push((surveyor.defs, body));
        }
        let has = |wanted: fn(&Body) -> bool| bodies.iter().any(|(_, body)| wanted(body));
        match (has(|body| matches!(body, Body::Own(_))), has(|body| *body == Body::Lambert)) {
            (false, _) => return Err(Miss::Unneeded),
            // The two take a repainted albedo in different ways.
            (true, true) if repaints => return Err(Miss::Unwritable),
            _ => {}
        }
        bodies.extend(unlit.iter().map(|defs| (defs, Body::Unused)));
        Ok(Self { arguments, cases: Cases::new(&bodies)? })
    }

    pub fn reads_albedo(&self) -> bool {
        self.cases.bodies().iter().any(|body| matches!(body, Body::Own(code) if code.reads_albedo))
    }
}

/// Lights can be skipped by the surface's normal only if that is the one which the lighting reads.
fn settled(code: Code, light: &Light, surveyor: &Surveyor<'_>) -> Code {
    let has_normal =
        light.normal.is_some() || surveyor.patch.expressions.contains_key(&Role::Normal);
    Code { is_opaque: code.is_opaque && (has_normal || code.reads_normal), ..code }
}

impl Cases {
    /// The first setting is the user's own.
    fn new(bodies: &[(&Defs, Body)]) -> Result<Self, Miss> {
        let flags = deciding_flags(bodies);
        let values = |flag: &str| {
            let mut values: Vec<Option<i32>> =
                bodies.iter().map(|(defs, _)| defs.get(flag).copied()).collect();
            values.sort_unstable();
            values.dedup();
            values
        };
        let flags: Vec<(&str, Vec<Option<i32>>)> =
            flags.into_iter().map(|flag| (flag, values(flag))).collect();
        if flags.iter().fold(1_usize, |count, (_, values)| count.saturating_mul(values.len()))
            > MAX_CASES
        {
            return Err(Miss::Unwritable);
        }
        let mut unknown = Vec::new();
        let cases = Self::tree(&Vec::from_iter(bodies), &flags, bodies[0].0.clone(), &mut unknown)?;
        if unknown.is_empty() { Ok(cases) } else { Err(Miss::Unknown(unknown)) }
    }

    /// `bodies` are those whose settings agree with `setting` on the flags that are decided so far.
    fn tree(
        bodies: &[&(&Defs, Body)],
        flags: &[(&str, Vec<Option<i32>>)],
        setting: Defs,
        unknown: &mut Vec<Defs>,
    ) -> Result<Self, Miss> {
        let Some(((flag, values), rest)) = flags.split_first() else {
            unknown.extend(bodies.is_empty().then_some(setting));
            let body = bodies.first().map_or(Body::Unused, |(_, body)| body.clone());
            return bodies
                .iter()
                .all(|(_, other)| *other == body)
                .then_some(Self::Always(body))
                .ok_or(Miss::Unwritable);
        };
        let mut cases: Option<Self> = None;
        for &value in values.iter().rev() {
            let mut setting = setting.clone();
            setting.remove(*flag);
            setting.extend(value.map(|value| ((*flag).to_owned(), value)));
            let own: Vec<_> = bodies
                .iter()
                .copied()
                .filter(|(defs, _)| defs.get(*flag).copied() == value)
                .collect();
            let own = Self::tree(&own, rest, setting, unknown)?;
            cases = Some(match cases.filter(|higher| *higher != own) {
                Some(higher) => Self::Split {
                    flag: (*flag).to_owned(),
                    limit: value,
                    sides: Box::new([own, higher]),
                },
                None => own,
            });
        }
        cases.ok_or(Miss::Unwritable)
    }

    pub fn bodies(&self) -> Vec<&Body> {
        match self {
            Self::Always(body) => vec![body],
            Self::Split { sides, .. } => sides.iter().flat_map(Self::bodies).collect(),
        }
    }
}

/// The flags of which a change, with no other, changes the body.
fn deciding_flags<'a>(bodies: &[(&'a Defs, Body)]) -> Vec<&'a str> {
    let pairs = bodies
        .iter()
        .enumerate()
        .flat_map(|(index, one)| bodies[..index].iter().map(move |other| (one, other)));
    let sole_difference = |[a, b]: [&'a Defs; 2]| {
        let mut flags = a.keys().chain(b.keys()).filter(|&flag| a.get(flag) != b.get(flag));
        flags.next().filter(|&first| flags.all(|flag| flag == first)).map(String::as_str)
    };
    let mut flags: Vec<&str> = pairs
        .filter(|(one, other)| one.1 != other.1)
        .filter_map(|(one, other)| sole_difference([one.0, other.0]))
        .collect();
    flags.sort_unstable();
    flags.dedup();
    flags
}

impl Surveyor<'_> {
    /// Whether another variant's argument can be given here too, with the same type.
    fn has_local(&self, at: Point, local: &Expression, shape: &Shape) -> bool {
        let token = local.held_at.map_or(at.token, |offset| self.syntax.token_at(offset));
        let (trace, mut names) = (&self.flow.trace, local.text.split('.'));
        let whole = names.next().and_then(|name| trace.lookup(self.syntax, at.call, name, token));
        let whole = whole.and_then(|local| trace.value_at(self.syntax, local, token));
        let own =
            names.fold(whole.map(|value| self.graph()[value].shape.clone()), |whole, name| {
                match whole? {
                    vector if name == "xyz" && vector.is_color() => Some(vector.with_size(3)),
                    whole => whole.member(name).cloned(),
                }
            });
        own.as_ref() == Some(shape)
            && local.held_at.is_none_or(|offset| is_kept(&self.selection.omitted, offset))
    }
}
