//! Where each member of a record lies.
//!
//! A table is rows of four words. Members follow one another in the order they are declared. A bit
//! field never straddles two words, and a vector never straddles two rows.

pub const ROW_WORDS: usize = 4;

pub(super) const WORD_BITS: u32 = u32::BITS;
pub(super) const ROW_BITS: u32 = ROW_WORDS as u32 * WORD_BITS;

/// A record as it was declared.
#[derive(Debug)]
pub struct Layout {
    /// Of its WGSL struct.
    pub name: &'static str,
    pub doc: &'static [&'static str],
    pub members: &'static [Member],
}

#[derive(Debug)]
pub struct Member {
    pub name: &'static str,
    pub doc: &'static [&'static str],
    pub ty: Type,
}

#[derive(Clone, Copy, Debug)]
pub enum Type {
    /// A `bool`, in one bit.
    Flag,
    /// A `u32` or an enum, in this many bits.
    Bits(u32),
    /// One to four `u32`s.
    Uints(u32),
    /// One to four `f32`s.
    Floats(u32),
    /// Vectors of `size` floats. Some Adreno drivers miscompile a function that takes a matrix by
    /// value, so a table's record holds none.
    Array { count: u32, size: u32 },
    /// Only for a uniform block.
    Matrix { columns: u32, height: u32 },
    /// Another record, which takes whole words.
    Record(&'static Layout),
}

/// Some bits of a word.
#[derive(Clone, Copy, Debug)]
pub struct BitField {
    pub(super) shift: u32,
    pub(super) bits: u32,
}

/// The first bit of a bit field, scalar or vector that takes `bits`, if `free` is the first unused one.
#[inline(always)]
pub(super) const fn place(free: u32, bits: u32) -> u32 {
    let start = if bits < WORD_BITS { free } else { free.next_multiple_of(WORD_BITS) };
    let unit = if bits <= WORD_BITS { WORD_BITS } else { ROW_BITS };
    if start % unit + bits <= unit { start } else { start.next_multiple_of(unit) }
}

impl Type {
    /// The first unused bit after a member of this type, if `free` was that before it.
    pub(super) const fn end(self, free: u32) -> u32 {
        match self {
            Self::Flag => Self::Bits(1).end(free),
            Self::Bits(bits) => place(free, bits) + bits,
            Self::Uints(count) | Self::Floats(count) => Self::Bits(count * WORD_BITS).end(free),
            Self::Array { count: 0, .. } => free,
            Self::Array { count, size } => {
                Self::Array { count: count - 1, size }.end(Self::Floats(size).end(free))
            }
            Self::Matrix { .. } => panic!("a table holds no matrix"),
            Self::Record(layout) => {
                let (mut free, mut index) = (free.next_multiple_of(WORD_BITS), 0);
                while index < layout.members.len() {
                    free = layout.members[index].ty.end(free);
                    index += 1;
                }
                free.next_multiple_of(WORD_BITS)
            }
        }
    }
}

impl Layout {
    pub const fn words(&'static self) -> usize {
        (Type::Record(self).end(0) / WORD_BITS) as usize
    }

    /// Where a bit field lies in its word. Call it in a `const`, so that a wrong name fails the build.
    pub const fn bit_field(&self, name: &str) -> BitField {
        let (free, Type::Bits(bits)) = self.find(name) else { panic!("not a bit field") };
        BitField { shift: place(free, bits) % WORD_BITS, bits }
    }

    /// The first row that is wholly free for a member.
    pub const fn row_of(&self, name: &str) -> u32 {
        self.find(name).0.div_ceil(ROW_BITS)
    }

    /// The first unused bit before a member, and its type.
    const fn find(&self, name: &str) -> (u32, Type) {
        let (mut free, mut index) = (0, 0);
        while !self.members[index].name.eq_ignore_ascii_case(name) {
            free = self.members[index].ty.end(free);
            index += 1;
        }
        (free, self.members[index].ty)
    }
}

impl BitField {
    /// How many values it can hold.
    pub const fn count(self) -> u32 {
        1 << self.bits
    }

    #[inline(always)]
    pub const fn of(self, word: u32) -> u32 {
        word >> self.shift & (self.count() - 1)
    }
}
