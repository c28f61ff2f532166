//! The macros that declare a record, and the packing that they generate.

use glam::{Mat3, Mat4, UVec2, Vec2, Vec3, Vec4};

use super::layout::{Layout, ROW_WORDS, Type, WORD_BITS, place};

/// A type that a record can hold.
pub trait Typed {
    const TYPE: Type;
}

/// One that can be written into a table.
pub trait Pack: Typed {
    fn pack(&self, writer: &mut Writer<'_>);
}

/// A struct that the shaders have too.
pub trait Record: Sized {
    const LAYOUT: &'static Layout;
    const ROWS: usize = Self::LAYOUT.words().div_ceil(ROW_WORDS);

    /// Writes it into rows of a table that are still zero.
    #[inline]
    fn write(&self, table: &mut [u32], row: usize)
    where
        Self: Pack,
    {
        let words = &mut table[row * ROW_WORDS..][..Self::ROWS * ROW_WORDS];
        self.pack(&mut Writer { words, free: 0 });
    }

    /// Adds it to a table, and returns its first row.
    fn append(&self, table: &mut Vec<u32>) -> u32
    where
        Self: Pack,
    {
        let row = table.len() / ROW_WORDS;
        table.resize((row + Self::ROWS) * ROW_WORDS, 0);
        self.write(table, row);
        row as u32
    }

    /// The whole of a record that fits in one word.
    #[inline(always)]
    fn to_word(&self) -> u32
    where
        Self: Pack,
    {
        const { assert!(Self::LAYOUT.words() == 1) };
        let mut words = [0];
        self.pack(&mut Writer { words: &mut words, free: 0 });
        words[0]
    }
}

/// Lays members down one after another. Once inlined, every offset is a constant.
pub struct Writer<'a> {
    words: &'a mut [u32],
    /// The first unused bit.
    free: u32,
}

impl Writer<'_> {
    #[inline(always)]
    pub fn bits(&mut self, value: u32, bits: u32) {
        debug_assert!(u64::from(value) < 1 << bits, "{value} does not fit in {bits} bits");
        let start = place(self.free, bits);
        self.words[(start / WORD_BITS) as usize] |= value << (start % WORD_BITS);
        self.free = start + bits;
    }

    #[inline(always)]
    pub fn finish_word(&mut self) {
        self.free = self.free.next_multiple_of(WORD_BITS);
    }

    #[inline(always)]
    fn vector<const N: usize>(&mut self, words: [u32; N]) {
        let start = place(self.free, N as u32 * WORD_BITS);
        self.words[(start / WORD_BITS) as usize..][..N].copy_from_slice(&words);
        self.free = start + N as u32 * WORD_BITS;
    }
}

macro_rules! member_types {
    ($($rust:ty => $ty:expr $(, |$value:ident, $writer:ident| $pack:expr)?;)*) => {$(
        impl Typed for $rust {
            const TYPE: Type = $ty;
        }
        $(impl Pack for $rust {
            #[inline(always)]
            fn pack(&self, $writer: &mut Writer<'_>) {
                let $value = *self;
                $pack
            }
        })?
    )*};
}

member_types! {
    bool => Type::Flag, |flag, writer| writer.bits(flag.into(), 1);
    u32 => Type::Uints(1), |word, writer| writer.vector([word]);
    f32 => Type::Floats(1), |float, writer| writer.vector([float.to_bits()]);
    UVec2 => Type::Uints(2), |v, writer| writer.vector(v.to_array());
    Vec2 => Type::Floats(2), |v, writer| writer.vector(v.to_array().map(f32::to_bits));
    Vec3 => Type::Floats(3), |v, writer| writer.vector(v.to_array().map(f32::to_bits));
    Vec4 => Type::Floats(4), |v, writer| writer.vector(v.to_array().map(f32::to_bits));
    [Vec3; 4] => Type::Array { count: 4, size: 3 }, |m, writer| for v in m { v.pack(writer) };
    [Vec4; 3] => Type::Array { count: 3, size: 4 }, |m, writer| for v in m { v.pack(writer) };
    Mat3 => Type::Matrix { columns: 3, height: 3 };
    Mat4 => Type::Matrix { columns: 4, height: 4 };
}

/// Declares a record in a table: `struct RustName as WgslName { member: Type, narrow: u32 as 4 bits }`.
///
/// Doc comments become the WGSL struct's comments. With `uniform` before `struct`, the record is
/// a uniform block instead, which encase lays out by WGSL's own rules.
#[doc(hidden)]
#[macro_export]
macro_rules! record {
    ($(#[doc = $doc:literal])* uniform struct $name:ident as $wgsl:ident { $($members:tt)* }) => {
        $crate::record!(@declare [Default, encase::ShaderType] [$($doc)*] $name $wgsl { $($members)* });
    };
    ($(#[doc = $doc:literal])* struct $name:ident as $wgsl:ident { $($members:tt)* }) => {
        $crate::record!(@declare [] [$($doc)*] $name $wgsl { $($members)* });
        $crate::record!(@pack $name { $($members)* });
    };
    (@declare [$($derive:path),*] [$($doc:literal)*] $name:ident $wgsl:ident {
        $($(#[doc = $note:literal])* $member:ident: $ty:ty $(as $bits:literal bits)?,)*
    }) => {
        $(#[doc = $doc])*
        #[derive(Clone, Copy, Debug, $($derive),*)]
        pub struct $name {
            $($(#[doc = $note])* pub $member: $ty,)*
        }

        impl $crate::record::Record for $name {
            const LAYOUT: &'static $crate::record::Layout = &$crate::record::Layout {
                name: stringify!($wgsl),
                doc: &[$($doc),*],
                members: &[$($crate::record::Member {
                    name: stringify!($member),
                    doc: &[$($note),*],
                    ty: $crate::record!(@type $ty $(, $bits)?),
                }),*],
            };
        }

        impl $crate::record::Typed for $name {
            const TYPE: $crate::record::Type =
                $crate::record::Type::Record(<Self as $crate::record::Record>::LAYOUT);
        }
    };
    (@pack $name:ident { $($(#[doc = $note:literal])* $member:ident: $ty:ty $(as $bits:literal bits)?,)* }) => {
        impl $crate::record::Pack for $name {
            #[inline(always)]
            fn pack(&self, writer: &mut $crate::record::Writer<'_>) {
                writer.finish_word();
                $($crate::record!(@write writer, self.$member $(, $bits)?);)*
                writer.finish_word();
            }
        }
    };
    (@type $ty:ty) => { <$ty as $crate::record::Typed>::TYPE };
    (@type $ty:ty, $bits:literal) => { $crate::record::Type::Bits($bits) };
    (@write $writer:ident, $value:expr) => { $crate::record::Pack::pack(&$value, $writer) };
    (@write $writer:ident, $value:expr, $bits:literal) => { $writer.bits($value as u32, $bits) };
}
