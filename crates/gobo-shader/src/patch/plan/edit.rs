//! What is to be inserted, and where. Places are byte offsets, so that variants can share them.

use std::collections::HashMap;
use std::ops::Range;

use super::surveyor::Point;
use super::target::Target;
use crate::patch::analyse::infer::Surface;
use crate::patch::report::{Doubt, Space};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::patch) struct Edit {
    pub place: Place,
    pub target: Target,
    /// `None` paints the albedo with the lit projectors.
    pub light: Option<Light>,
    /// The name in each call on the way from the entry point.
    pub route: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::patch) enum Place {
    /// An expression to wrap, within a statement.
    Around { value: Range<usize>, statement: Range<usize> },
    /// A variable to give a new value. A `let` is shadowed instead, by a block that ends at `closer`.
    Before { offset: usize, name: String, closer: Option<usize> },
}

/// What is inferred for one place. The user's own expressions come on top.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::patch) struct Light {
    pub albedo: Option<Expression>,
    /// Whether the material's own lighting reads a painted albedo.
    pub is_painted: bool,
    pub normal: Option<(Expression, Space)>,
    /// Whether derivatives can be taken here.
    pub is_uniform: bool,
    /// The `fn` of a function in which a branch on alpha would no longer pass for uniform.
    pub relaxed: Option<usize>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::patch) struct Expression {
    pub text: String,
    /// What to multiply an albedo by.
    pub weights: Vec<String>,
    /// Where it is worked out and kept, if that cannot be done where it is used.
    pub held_at: Option<usize>,
    /// Whether it reads a value that has been painted.
    pub sees_paint: bool,
    pub is_half: bool,
}

/// The top of the entry point, where control flow is uniform.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::patch) struct Prologue {
    pub parameters: usize,
    pub body: usize,
    /// The `@builtin(position)` input, if there is one.
    pub coordinate: Option<String>,
    /// The varyings that are certain to be the position.
    pub positions: Vec<(String, Space)>,
    /// Whether the user's position can be evaluated here.
    pub has_given_position: bool,
}

/// One way to light a colour or to paint an albedo.
#[derive(Clone, Default)]
pub(in crate::patch) struct Way {
    pub edits: Vec<Edit>,
    pub doubts: Vec<Doubt>,
    /// The albedo as it reads best in a report.
    pub albedo: Option<String>,
    /// Whether it samples a texture, or calls a function, a second time.
    pub resamples: bool,
    /// What is lit, and for each edit that lights it, the point at which that is evaluated.
    pub(super) surface: Surface,
    pub(super) points: Vec<Point>,
}

/// What one variant of a material needs.
pub(super) struct Survey {
    /// Exactly one of the ways in each list must be taken.
    pub needs: Vec<Vec<Way>>,
    pub prologue: Prologue,
    pub omitted: Vec<Range<usize>>,
    pub lit: HashMap<Edit, (Point, Surface)>,
    pub doubts: Vec<Doubt>,
}

impl Survey {
    /// Where this variant evaluates an edit's light, and the surface there. `None` if it never does.
    pub fn lit(&self, edit: &Edit) -> Option<(Point, &Surface)> {
        self.lit.get(edit).map(|(at, surface)| (*at, surface))
    }
}

impl Place {
    /// The start of the statement that is changed, or put in.
    pub fn statement(&self) -> usize {
        match self {
            Self::Around { statement, .. } => statement.start,
            Self::Before { offset, .. } => *offset,
        }
    }
}

impl Expression {
    pub fn product(&self) -> String {
        std::iter::once(&self.text).chain(&self.weights).cloned().collect::<Vec<_>>().join(" * ")
    }
}
