//! A value's type, in a form that does not refer to any one module.

use std::rc::Rc;

use naga::common::wgsl::TryToWgsl;
use naga::{Handle, Module, Scalar, ScalarKind, Type, TypeInner};

/// A struct beyond either is not looked into, since each of its values costs a node for each member.
const MAX_NESTED_MEMBERS: usize = 1024;
const MAX_STRUCT_DEPTH: usize = 15;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::patch) enum Shape {
    Scalar(Scalar),
    Vector { size: u8, scalar: Scalar },
    Matrix { columns: u8, rows: u8, scalar: Scalar },
    Struct(Rc<[(String, Shape)]>),
    Array,
    Other,
}

impl Shape {
    pub const FLOAT: Self = Self::Scalar(Scalar::F32);
    pub const BOOL: Self = Self::Scalar(Scalar::BOOL);
    pub const VEC3: Self = Self::Vector { size: 3, scalar: Scalar::F32 };

    /// The components of a float vector, and 0 for anything else.
    pub fn size(&self) -> u8 {
        match *self {
            Self::Vector { size, scalar } if scalar.kind == ScalarKind::Float => size,
            _ => 0,
        }
    }

    /// How many numbers a scalar, a vector or a matrix holds, and 0 for anything else.
    pub fn lanes(&self) -> usize {
        match *self {
            Self::Scalar(_) => 1,
            Self::Vector { size, .. } => size.into(),
            Self::Matrix { columns, rows, .. } => (columns * rows).into(),
            _ => 0,
        }
    }

    pub fn scalar(&self) -> Option<Scalar> {
        match *self {
            Self::Scalar(scalar) | Self::Vector { scalar, .. } | Self::Matrix { scalar, .. } => {
                Some(scalar)
            }
            _ => None,
        }
    }

    pub fn is_color(&self) -> bool {
        self.size() >= 3
    }

    pub fn is_scalar(&self) -> bool {
        matches!(self, Self::Scalar(_))
    }

    pub fn is_matrix(&self) -> bool {
        matches!(self, Self::Matrix { .. })
    }

    pub fn is_float(&self) -> bool {
        self.scalar().is_some_and(|scalar| scalar.kind == ScalarKind::Float)
    }

    pub fn is_half(&self) -> bool {
        self.scalar() == Some(Scalar::F16)
    }

    pub fn members(&self) -> &[(String, Self)] {
        if let Self::Struct(members) = self { members } else { &[] }
    }

    pub fn member(&self, name: &str) -> Option<&Self> {
        self.members().iter().find(|(member, _)| member == name).map(|(_, shape)| shape)
    }

    /// A scalar or a vector of the same kind of number.
    pub fn with_size(&self, size: usize) -> Self {
        match self.scalar() {
            Some(scalar) if size == 1 => Self::Scalar(scalar),
            Some(scalar) => Self::Vector { size: size as u8, scalar },
            None => Self::Other,
        }
    }

    /// The type's name, if WGSL predeclares it.
    pub fn wgsl(&self) -> Option<String> {
        let scalar = self.scalar()?.try_to_wgsl()?;
        Some(match self {
            Self::Vector { size, .. } => format!("vec{size}<{scalar}>"),
            Self::Matrix { columns, rows, .. } => format!("mat{columns}x{rows}<{scalar}>"),
            _ => scalar.to_owned(),
        })
    }

    fn nested_members(&self) -> usize {
        self.members().iter().map(|(_, member)| 1 + member.nested_members()).sum()
    }

    fn depth(&self) -> usize {
        self.members().iter().map(|(_, member)| 1 + member.depth()).max().unwrap_or(0)
    }
}

/// The shape of each of a module's types.
pub(super) struct Shapes(Vec<Shape>);

impl Shapes {
    pub fn new(module: &Module) -> Self {
        let mut shapes = Self(Vec::new());
        // A type comes after those that it is made of.
        for (_, ty) in module.types.iter() {
            shapes.0.push(shapes.of_inner(&ty.inner));
        }
        shapes
    }

    pub fn of(&self, ty: Handle<Type>) -> Shape {
        self.0[ty.index()].clone()
    }

    /// A pointer has the shape of what it points to.
    pub fn of_inner(&self, ty: &TypeInner) -> Shape {
        match *ty {
            TypeInner::Scalar(scalar) | TypeInner::ValuePointer { size: None, scalar, .. } => {
                Shape::Scalar(scalar)
            }
            TypeInner::Vector { size, scalar }
            | TypeInner::ValuePointer { size: Some(size), scalar, .. } => {
                Shape::Vector { size: size as u8, scalar }
            }
            TypeInner::Matrix { columns, rows, scalar } => {
                Shape::Matrix { columns: columns as u8, rows: rows as u8, scalar }
            }
            TypeInner::Array { .. } => Shape::Array,
            TypeInner::Pointer { base, .. } => self.of(base),
            TypeInner::Struct { ref members, .. } => {
                let member = |member: &naga::StructMember| {
                    (member.name.clone().unwrap_or_default(), self.of(member.ty))
                };
                let shape = Shape::Struct(members.iter().map(member).collect());
                let is_small = shape.nested_members() <= MAX_NESTED_MEMBERS
                    && shape.depth() <= MAX_STRUCT_DEPTH;
                if is_small { shape } else { Shape::Other }
            }
            _ => Shape::Other,
        }
    }
}
