use crate::entity;

/// A range of bytes in the decoded text of one source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

entity! {
    /// A file, a standard module, a command-line program or a REPL entry.
    pub struct FileId = "file"
}
