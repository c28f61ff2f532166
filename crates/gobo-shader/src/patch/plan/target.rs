//! The type of a value that is lit or painted.

use crate::patch::analyse::flow::Shape;

/// A float vector with at least red, green and blue.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::patch) struct ColorType {
    pub size: u8,
    pub half: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::patch) struct Target {
    pub wgsl_type: String,
    /// From a value of that type to its colour.
    pub members: Vec<String>,
    pub color: ColorType,
}

impl ColorType {
    pub fn scalar(self) -> &'static str {
        if self.half { "f16" } else { "f32" }
    }
}

impl Target {
    pub fn of(shape: &Shape) -> Option<Self> {
        shape
            .is_color()
            .then(|| Self::bare(ColorType { size: shape.size(), half: shape.is_half() }))
    }

    pub fn bare(color: ColorType) -> Self {
        let wgsl_type = format!("vec{}<{}>", color.size, color.scalar());
        Self { wgsl_type, members: Vec::new(), color }
    }
}
