//! Errors that point into a user's shader.

use std::fmt;

/// Minified shaders are one long line; a message quotes this many characters on each side.
const QUOTE_RADIUS: usize = 80;

/// What kind of fault a [`SourceError`] reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SourceErrorKind {
    /// The shader does not compile as it is.
    Invalid,
    /// The shader uses one of gobo's binding slots.
    BindingClash,
    /// A patch has no fragment entry point to work on, or more than one.
    EntryPoint,
    /// The entry point returns no colour that light could be added to.
    Output,
    /// One of a patch's expressions does not compile where it is evaluated.
    Expression,
    /// The variable or line where the light should join cannot be found.
    Join,
    /// The shader holds gobo's lights already.
    AlreadyPatched,
    /// A custom program lacks the function that it names, or that function does not fit.
    Hook,
}

/// A fault at a place in a shader. It prints as `file:line:column`, the cause and the line itself.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SourceError {
    /// The kind of fault.
    pub kind: SourceErrorKind,
    /// The name that the shader was given.
    pub file: String,
    /// From 1.
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
    /// The cause.
    pub message: String,
    quote: String,
}

/// A shader's name and text.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub file: &'a str,
    pub text: &'a str,
}

impl Source<'_> {
    pub fn error(&self, kind: SourceErrorKind, offset: usize, message: String) -> SourceError {
        let (line, column) = line_and_column(self.text, offset);
        self.error_at_line(kind, (line, column), message)
    }

    pub fn error_at_line(
        &self,
        kind: SourceErrorKind,
        (line, column): (usize, usize),
        message: String,
    ) -> SourceError {
        let text = self.text.lines().nth(line - 1).unwrap_or_default();
        let column = column.min(text.chars().count() + 1);
        let skipped = column.saturating_sub(QUOTE_RADIUS);
        let shown: String = text.chars().skip(skipped).take(2 * QUOTE_RADIUS).collect();
        let quote = format!("    {}\n    {:>2$}", shown.replace('\t', " "), '^', column - skipped);
        SourceError { kind, file: self.file.to_owned(), line, column, message, quote }
    }
}

pub(crate) fn line_and_column(text: &str, offset: usize) -> (usize, usize) {
    let before = &text[..text.floor_char_boundary(offset)];
    let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
    (before.matches('\n').count() + 1, before[line_start..].chars().count() + 1)
}

/// An error and all its causes on one line. naga keeps the useful part in the innermost.
pub(crate) fn with_causes(error: &dyn std::error::Error) -> String {
    let chain = std::iter::successors(Some(error), |error| error.source());
    chain.map(ToString::to_string).collect::<Vec<_>>().join(": ")
}

impl fmt::Display for SourceError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (cause, notes) = self.message.split_once('\n').unwrap_or((&self.message, ""));
        write!(f, "{}:{}:{}: {cause}\n{}", self.file, self.line, self.column, self.quote)?;
        notes.lines().try_for_each(|note| write!(f, "\n{note}"))
    }
}

impl std::error::Error for SourceError {}
