//! Writes a record's WGSL struct and loader.

use super::layout::{BitField, Layout, ROW_BITS, ROW_WORDS, Type, WORD_BITS, place};

/// What a loader reads its members from.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    /// Its parameter, for a record of one word.
    Word,
    Rows,
    /// Rows for its vectors, and single words for the rest.
    Words,
}

impl Layout {
    pub fn wgsl_struct(&self) -> String {
        let mut text = comment(self.doc, "") + &format!("struct {} {{\n", self.name);
        for member in self.members {
            text += &comment(member.doc, "    ");
            text += &format!("    {}: {},\n", member.name, member.ty.wgsl());
        }
        text + "}\n"
    }

    /// A function that takes the record's first row, or the record itself if that is one word.
    pub fn wgsl_loader(&'static self, name: &str) -> String {
        self.loader(name, if self.words() == 1 { Source::Word } else { Source::Rows })
    }

    /// The same, with a load of its own for each scalar. A caller that reads only a flag then holds
    /// none of the other words in that row.
    pub fn wgsl_loader_by_word(&'static self, name: &str) -> String {
        self.loader(name, Source::Words)
    }

    fn loader(&'static self, name: &str, source: Source) -> String {
        let parameter = if source == Source::Word { "word" } else { "row" };
        let rows = if source == Source::Rows { self.words().div_ceil(ROW_WORDS) } else { 0 };
        let mut text = format!("fn {name}({parameter}: u32) -> {} {{\n", self.name);
        for row in 0..rows {
            text += &format!("    let row{row} = gobo_row({});\n", row_index(row as u32));
        }
        text += &format!("    var record: {};\n", self.name);
        assign(&mut text, "record", Type::Record(self), 0, source);
        text + "    return record;\n}\n"
    }
}

impl Type {
    fn wgsl(self) -> String {
        match self {
            Self::Flag => "bool".into(),
            Self::Bits(_) | Self::Uints(1) => "u32".into(),
            Self::Floats(1) => "f32".into(),
            Self::Uints(count) => format!("vec{count}u"),
            Self::Floats(count) => format!("vec{count}f"),
            Self::Array { count, size } => format!("array<vec{size}f, {count}>"),
            Self::Matrix { columns, height } => format!("mat{columns}x{height}f"),
            Self::Record(layout) => layout.name.into(),
        }
    }
}

fn comment(doc: &[&str], indent: &str) -> String {
    doc.iter().map(|line| format!("{indent}//{line}\n")).collect()
}

/// Adds a statement for each bit field, scalar and vector in `target`, which lies at bit `free` or after.
fn assign(text: &mut String, target: &str, ty: Type, free: u32, source: Source) {
    let words = |bits: u32| source.words(place(free, bits), bits.div_ceil(WORD_BITS));
    let field =
        |bits: u32| extract(&words(bits), BitField { shift: place(free, bits) % WORD_BITS, bits });
    let value = match ty {
        Type::Flag => format!("({}) != 0u", field(1)),
        Type::Bits(bits) => field(bits),
        Type::Uints(count) => words(count * WORD_BITS),
        Type::Floats(count) => format!("bitcast<{}>({})", ty.wgsl(), words(count * WORD_BITS)),
        Type::Array { count, size } | Type::Matrix { columns: count, height: size } => {
            let parts = (0..count).map(|at| (format!("{target}[{at}]"), Type::Floats(size)));
            return assign_each(text, parts, free, source);
        }
        Type::Record(layout) => {
            let members = layout.members.iter();
            let parts = members.map(|member| (format!("{target}.{}", member.name), member.ty));
            return assign_each(text, parts, free.next_multiple_of(WORD_BITS), source);
        }
    };
    *text += &format!("    {target} = {value};\n");
}

fn assign_each(
    text: &mut String,
    parts: impl Iterator<Item = (String, Type)>,
    mut free: u32,
    source: Source,
) {
    for (target, ty) in parts {
        assign(text, &target, ty, free, source);
        free = ty.end(free);
    }
}

impl Source {
    /// An expression for `count` words, from bit `start` of the record.
    fn words(self, start: u32, count: u32) -> String {
        let (row, first) = (start / ROW_BITS, (start % ROW_BITS / WORD_BITS) as usize);
        let swizzle = match &"xyzw"[first..][..count as usize] {
            "xyzw" => String::new(),
            components => format!(".{components}"),
        };
        match self {
            Self::Word => "word".to_owned(),
            Self::Rows => format!("row{row}{swizzle}"),
            Self::Words if count == 1 => format!("gobo_word({}, {first}u)", row_index(row)),
            Self::Words => format!("gobo_row({}){swizzle}", row_index(row)),
        }
    }
}

fn row_index(row: u32) -> String {
    if row == 0 { "row".to_owned() } else { format!("row + {row}u") }
}

/// Shifts and masks, since GLSL ES 3.0 has no `extractBits`.
fn extract(word: &str, field: BitField) -> String {
    let (shift, mask) = (field.shift, field.count() - 1);
    match shift {
        0 => format!("{word} & {mask:#x}u"),
        _ if shift + field.bits == WORD_BITS => format!("{word} >> {shift}u"),
        _ => format!("({word} >> {shift}u) & {mask:#x}u"),
    }
}
